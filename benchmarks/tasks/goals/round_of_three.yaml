description: Each of three blocks ends on the next one's pad.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.4, 1.4, 0.04], position: [0.45, 0, -0.02]}
  pad_a: {box: [0.07, 0.07, 0.01], position: [0.45, -0.25, 0.005]}
  pad_b: {box: [0.07, 0.07, 0.01], position: [0.6, 0, 0.005]}
  pad_c: {box: [0.07, 0.07, 0.01], position: [0.45, 0.25, 0.005]}
  a: {box: [0.05, 0.05, 0.07], position: [0.45, -0.25, 0.045], mass: 0.1}
  b: {box: [0.04, 0.06, 0.09], position: [0.6, 0, 0.055], mass: 0.1}
  c: {box: [0.05, 0.05, 0.06], position: [0.45, 0.25, 0.04], mass: 0.1}
goal: (stableOn pad_b a) (stableOn pad_c b) (stableOn pad_a c)
