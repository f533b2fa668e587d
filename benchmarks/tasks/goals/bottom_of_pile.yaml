description: The lowest of three blocks ends on the stand, and the arm is home again.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.4, 1.4, 0.04], position: [0.45, 0, -0.02]}
  stand: {box: [0.08, 0.08, 0.1], position: [0.45, 0.3, 0.05]}
  low: {box: [0.06, 0.06, 0.06], position: [0.5, -0.15, 0.03], mass: 0.1}
  middle: {box: [0.055, 0.055, 0.06], position: [0.5, -0.15, 0.09], mass: 0.09, movable: true}
  high: {box: [0.05, 0.05, 0.06], position: [0.5, -0.15, 0.15], rpy_deg: [0, 0, 20], mass: 0.07, movable: true}
goal: (stableOn stand low) (home panda)
