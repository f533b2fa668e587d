description: A bar that lies on the table ends standing on the plinth.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.4, 1.4, 0.04], position: [0.45, 0, -0.02]}
  plinth: {box: [0.12, 0.12, 0.1], position: [0.55, 0.25, 0.05]}
  bar: {box: [0.16, 0.045, 0.045], position: [0.45, -0.2, 0.0225], rpy_deg: [0, 0, 30], mass: 0.12}
  mark: {box: [0.16, 0.045, 0.045], position: [0.55, 0.25, 0.18], rpy_deg: [0, -90, 0], ghost: true}
goal: (poseEq bar mark)
