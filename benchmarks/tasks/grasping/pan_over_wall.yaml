description: Carry a small pan by its handle over a low wall, onto a hob.
physics: real
robots:
  arm: {model: panda, hand: franka, position: [0, 0, 0.75], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, 0.73]}
  pan: {cylinder: {length: 0.04, radius: 0.06}, position: [0.55, 0.3, 0.77], mass: 0.2}
  handle: {box: [0.12, 0.022, 0.018], position: [-0.118, 0, 0.008], parent: pan}
  wall: {box: [0.5, 0.03, 0.18], position: [0.55, 0, 0.84]}
  hob: {box: [0.24, 0.24, 0.02], position: [0.55, -0.3, 0.76]}
skeleton:
  - (oppose finger1 finger2 handle) (stable gripper pan)
  - (stableOn hob pan)
  - ()
