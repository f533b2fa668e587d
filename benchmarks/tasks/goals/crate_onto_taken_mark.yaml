description: A wide crate ends at a mark on which a block now stands.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.4, 1.4, 0.04], position: [0.45, 0, -0.02]}
  crate: {box: [0.16, 0.16, 0.12], position: [0.5, -0.2, 0.06], mass: 0.8, inertia: [0.00267, 0.00267, 0.00341]}
  mark: {box: [0.16, 0.16, 0.12], position: [0.52, 0.12, 0.06], rpy_deg: [0, 0, -15], ghost: true}
  block: {box: [0.05, 0.05, 0.08], position: [0.54, 0.1, 0.04], mass: 0.1, movable: true}
goal: (poseEq crate mark)
