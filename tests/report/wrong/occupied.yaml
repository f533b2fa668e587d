description: Another block stands on the pad.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [0.6, 1.2, 0.1], position: [0.5, 0, -0.05]}
  pad: {box: [0.06, 0.06, 0.01], position: [0.5, 0.25, 0.005]}
  a: {box: [0.05, 0.05, 0.08], position: [0.5, -0.25, 0.04], mass: 0.1}
  b: {box: [0.05, 0.05, 0.08], position: [0.5, 0.25, 0.05], mass: 0.1, movable: true}
skeleton:
  - (oppose finger1 finger2 a) (stable gripper a)
  - (stableOn pad a)
  - ()
