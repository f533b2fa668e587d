description: The tin in the shut cupboard ends on the mat.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.4, 1.4, 0.04], position: [0.45, 0, -0.02]}
  cupboard: {box: [0.2, 0.34, 0.25], position: [0.78, 0, 0.125]}
  cupboard_left: {parent: cupboard, box: [0.2, 0.01, 0.3], position: [0, 0.165, 0.275]}
  cupboard_right: {parent: cupboard, box: [0.2, 0.01, 0.3], position: [0, -0.165, 0.275]}
  cupboard_back: {parent: cupboard, box: [0.01, 0.32, 0.3], position: [0.095, 0, 0.275]}
  cupboard_top: {parent: cupboard, box: [0.2, 0.34, 0.01], position: [0, 0, 0.43]}
  door: {box: [0.016, 0.34, 0.3], position: [0.67, 0, 0.4], mass: 0.6, hinge: {axis: [0, 0, -1], at: [-0.008, 0.17, 0], range_deg: [0, 120], resistance: 0.2}}
  handle: {parent: door, box: [0.07, 0.02, 0.1], position: [-0.043, -0.11, 0]}
  tin: {box: [0.05, 0.05, 0.12], position: [0.73, -0.03, 0.31], mass: 0.15}
  mat: {box: [0.15, 0.15, 0.01], position: [0.4, -0.35, 0.005]}
goal: (stableOn mat tin)
