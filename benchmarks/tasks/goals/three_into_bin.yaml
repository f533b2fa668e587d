description: Three blocks end inside a bin within reach.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, -0.02]}
  bin: {box: [0.3, 0.3, 0.01], position: [0.5, 0.3, 0.005]}
  w1: {parent: bin, box: [0.01, 0.3, 0.06], position: [0.145, 0, 0.035]}
  w2: {parent: bin, box: [0.01, 0.3, 0.06], position: [-0.145, 0, 0.035]}
  w3: {parent: bin, box: [0.28, 0.01, 0.06], position: [0, 0.145, 0.035]}
  w4: {parent: bin, box: [0.28, 0.01, 0.06], position: [0, -0.145, 0.035]}
  space: {box: [0.26, 0.26, 0.1], position: [0.5, 0.3, 0.06], ghost: true}
  a: {box: [0.05, 0.05, 0.06], position: [0.4, -0.2, 0.03], mass: 0.1}
  b: {box: [0.05, 0.05, 0.06], position: [0.55, -0.2, 0.03], mass: 0.1}
  c: {box: [0.05, 0.05, 0.06], position: [0.55, -0.2, 0.09], mass: 0.1}
goal: (inside space a) (inside space b) (inside space c)
