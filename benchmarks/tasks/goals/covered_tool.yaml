description: The only hook has a block on it, and the cube is out of reach.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.5, 1.3, 0.04], position: [0.55, 0, -0.02]}
  pad: {box: [0.1, 0.1, 0.02], position: [0.4, 0.32, 0.01]}
  hook: {box: [0.56, 0.04, 0.036], position: [0.55, -0.25, 0.018], mass: 0.14, movable: true}
  tip: {box: [0.032, 0.11, 0.036], position: [0.264, 0.075, 0], parent: hook}
  weight: {box: [0.04, 0.04, 0.06], position: [0.55, -0.25, 0.066], mass: 0.1, movable: true}
  cube: {box: [0.05, 0.05, 0.05], position: [1.08, 0.05, 0.025], mass: 0.08}
goal: (stableOn pad cube)
