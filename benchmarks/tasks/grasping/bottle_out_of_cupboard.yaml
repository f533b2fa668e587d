description: Take a bottle from under a cupboard's roof and stand it on a coaster.
physics: real
robots:
  arm: {model: panda, hand: franka, position: [0, 0, 0.75], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, 0.73]}
  shelf: {box: [0.22, 0.4, 0.02], position: [0.72, 0.1, 0.95]}
  roof: {box: [0.22, 0.4, 0.02], position: [0, 0, 0.27], parent: shelf}
  back: {box: [0.02, 0.4, 0.25], position: [0.1, 0, 0.135], parent: shelf}
  bottle: {cylinder: {length: 0.18, radius: 0.028}, position: [0.67, 0.12, 1.05], mass: 0.45}
  coaster: {box: [0.11, 0.11, 0.006], position: [0.5, -0.4, 0.753]}
skeleton:
  - (oppose finger1 finger2 bottle) (stable gripper bottle)
  - (stableOn coaster bottle)
  - ()
