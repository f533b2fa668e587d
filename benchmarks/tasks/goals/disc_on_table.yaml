description: A flat disc, wider than the hand, ends on a stand.
robots:
  panda: {model: panda, fingers: moving, position: [0, 0, 0], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [0.7, 0.9, 0.04], position: [0.5, -0.1, -0.02]}
  stand: {box: [0.1, 0.1, 0.1], position: [0.5, -0.3, 0.05]}
  disc: {cylinder: {radius: 0.09, length: 0.03}, position: [0.5, 0.17, 0.015], mass: 0.2}
goal: (stableOn stand disc)
