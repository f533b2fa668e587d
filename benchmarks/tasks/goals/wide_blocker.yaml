description: A carton too wide to grasp stands on the cube's mark.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, -0.02]}
  carton: {box: [0.13, 0.13, 0.1], position: [0.52, 0.15, 0.05], mass: 0.3, movable: true}
  cube: {box: [0.05, 0.05, 0.05], position: [0.45, -0.25, 0.025], mass: 0.1}
  mark: {box: [0.05, 0.05, 0.05], position: [0.52, 0.15, 0.025], ghost: true}
goal: (poseEq cube mark)
