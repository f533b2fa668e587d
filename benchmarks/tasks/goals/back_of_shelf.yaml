description: The jar at the back of a narrow cubby ends on the pad; two tins stand before it.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, -0.02]}
  shelf: {box: [0.3, 0.26, 0.02], position: [0.72, 0, 0.25]}
  roof: {parent: shelf, box: [0.3, 0.26, 0.02], position: [0, 0, 0.22]}
  s1: {parent: shelf, box: [0.3, 0.02, 0.24], position: [0, 0.14, 0.11]}
  s2: {parent: shelf, box: [0.3, 0.02, 0.24], position: [0, -0.14, 0.11]}
  jar: {box: [0.05, 0.05, 0.12], position: [0.72, 0, 0.32], mass: 0.2}
  t1: {box: [0.05, 0.05, 0.14], position: [0.62, 0.045, 0.33], mass: 0.2, movable: true}
  t2: {box: [0.05, 0.05, 0.14], position: [0.62, -0.045, 0.33], mass: 0.2, movable: true}
  pad: {box: [0.1, 0.1, 0.01], position: [0.4, 0.4, 0.005]}
goal: (stableOn pad jar)
