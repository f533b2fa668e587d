description: The crate's way along a lane is barred by two blocks.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, -0.02]}
  crate: {box: [0.14, 0.14, 0.1], position: [0.5, -0.25, 0.05], mass: 0.5}
  mark: {box: [0.14, 0.14, 0.1], position: [0.5, 0.25, 0.05], ghost: true}
  r1: {box: [0.02, 0.8, 0.03], position: [0.39, 0, 0.015]}
  r2: {box: [0.02, 0.8, 0.03], position: [0.61, 0, 0.015]}
  x: {box: [0.05, 0.05, 0.08], position: [0.5, 0, 0.04], mass: 0.1, movable: true}
goal: (poseEq crate mark)
