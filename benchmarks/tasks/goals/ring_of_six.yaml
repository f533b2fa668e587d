description: A block in a ring of six posts ends on a pad.
robots:
  panda: {model: panda, fingers: moving, position: [0, 0, 0], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, -0.02]}
  pad: {box: [0.07, 0.07, 0.01], position: [0.45, -0.35, 0.005]}
  a: {box: [0.04, 0.04, 0.05], position: [0.5, 0.15, 0.025], mass: 0.08}
  p0: {cylinder: {radius: 0.02, length: 0.17}, position: [0.5600, 0.1500, 0.085], mass: 0.15, movable: true}
  p1: {cylinder: {radius: 0.02, length: 0.17}, position: [0.5300, 0.2020, 0.085], mass: 0.15, movable: true}
  p2: {cylinder: {radius: 0.02, length: 0.17}, position: [0.4700, 0.2020, 0.085], mass: 0.15, movable: true}
  p3: {cylinder: {radius: 0.02, length: 0.17}, position: [0.4400, 0.1500, 0.085], mass: 0.15, movable: true}
  p4: {cylinder: {radius: 0.02, length: 0.17}, position: [0.4700, 0.0980, 0.085], mass: 0.15, movable: true}
  p5: {cylinder: {radius: 0.02, length: 0.17}, position: [0.5300, 0.0980, 0.085], mass: 0.15, movable: true}
goal: (stableOn pad a)
