description: The block ends upside down on its mark.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, -0.02]}
  block: {box: [0.05, 0.06, 0.1], position: [0.5, -0.15, 0.05], mass: 0.1}
  mark: {box: [0.05, 0.06, 0.1], position: [0.5, 0.15, 0.05], rpy_deg: [180, 0, 0], ghost: true}
goal: (poseEq block mark)
