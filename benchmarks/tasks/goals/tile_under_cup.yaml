description: A wide tile, on which a cup now stands, ends on the rack.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1, 0.9, 0.04], position: [0.3, -0.03, -0.02]}
  rack: {box: [0.1, 0.1, 0.2], position: [0.5, -0.2, 0.1]}
  tile: {box: [0.17, 0.17, 0.02], position: [0.45, 0.25, 0.01], mass: 0.2, inertia: [0.000488, 0.000488, 0.000963]}
  cup: {box: [0.05, 0.05, 0.08], position: [0.45, 0.25, 0.06], mass: 0.08, movable: true}
goal: (stableOn rack tile)
