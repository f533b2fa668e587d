description: A book that stands in a corner ends on a riser.
robots:
  panda: {model: panda, fingers: moving, position: [0, 0, 0], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, -0.02]}
  wall: {box: [0.32, 0.04, 0.3], position: [0.56, 0.35, 0.15]}
  side: {box: [0.04, 0.3, 0.3], position: [0.74, 0.22, 0.15]}
  riser: {box: [0.2, 0.2, 0.06], position: [0.4, -0.3, 0.03]}
  book: {box: [0.16, 0.04, 0.18], position: [0.49, 0.307, 0.09], mass: 0.4}
goal: (stableOn riser book)
