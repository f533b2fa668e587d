description: Two cans change coasters on a round table.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {cylinder: {radius: 0.35, length: 0.04}, position: [0.55, 0, -0.02]}
  c1: {cylinder: {radius: 0.04, length: 0.01}, position: [0.5, 0.2, 0.005]}
  c2: {cylinder: {radius: 0.04, length: 0.01}, position: [0.5, -0.2, 0.005]}
  a: {cylinder: {radius: 0.028, length: 0.1}, position: [0.5, 0.2, 0.06], mass: 0.2}
  b: {cylinder: {radius: 0.028, length: 0.1}, position: [0.5, -0.2, 0.06], mass: 0.2}
goal: (stableOn c2 a) (stableOn c1 b)
