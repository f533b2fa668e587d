description: A wide box ends at a mark beyond the arm's reach.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.7, 1.2, 0.04], position: [0.6, 0, -0.02]}
  box: {box: [0.12, 0.12, 0.08], position: [0.85, 0.05, 0.04], mass: 0.25, inertia: [0.000433, 0.000433, 0.0006]}
  mark: {box: [0.12, 0.12, 0.08], position: [1.08, 0.05, 0.04], ghost: true}
  rod: {box: [0.55, 0.04, 0.04], position: [0.5, -0.3, 0.02], mass: 0.1, movable: true}
goal: (positionEq box mark)
