description: The upper block is put at its mark before the lower one, under which it is to go.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, -0.02]}
  a: {box: [0.05, 0.05, 0.05], position: [0.4, -0.3, 0.025], mass: 0.1}
  b: {box: [0.05, 0.05, 0.05], position: [0.55, -0.3, 0.025], mass: 0.1}
  mark: {box: [0.05, 0.05, 0.05], position: [0.5, 0.2, 0.025], ghost: true}
skeleton:
  - (oppose finger1 finger2 a) (stable gripper a)
  - (stableOn table a) (poseEq a mark)
  - (oppose finger1 finger2 b) (stable gripper b)
  - (stableOn table b) (poseEq b mark)
  - ()
