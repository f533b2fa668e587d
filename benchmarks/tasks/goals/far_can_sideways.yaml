description: A can beyond reach to the side ends on a pad.
robots:
  panda: {model: panda, fingers: moving, position: [0, 0, 0], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.4, 1.9, 0.04], position: [0.45, 0.4, -0.02]}
  pad: {box: [0.1, 0.1, 0.02], position: [0.45, -0.3, 0.01]}
  hook: {box: [0.034, 0.6, 0.036], position: [0.4, 0.42, 0.018], mass: 0.15, movable: true}
  hook_tip: {box: [0.12, 0.032, 0.036], position: [-0.077, 0.284, 0], parent: hook}
  can: {cylinder: {radius: 0.028, length: 0.06}, position: [0.2, 1.08, 0.03], mass: 0.1}
goal: (stableOn pad can)
