description: The cube in a box with a loose lid ends on the pad.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, -0.02]}
  tub: {box: [0.26, 0.26, 0.01], position: [0.5, -0.2, 0.005]}
  w1: {parent: tub, box: [0.01, 0.26, 0.07], position: [0.125, 0, 0.04]}
  w2: {parent: tub, box: [0.01, 0.26, 0.07], position: [-0.125, 0, 0.04]}
  w3: {parent: tub, box: [0.24, 0.01, 0.07], position: [0, 0.125, 0.04]}
  w4: {parent: tub, box: [0.24, 0.01, 0.07], position: [0, -0.125, 0.04]}
  lid: {box: [0.26, 0.26, 0.01], position: [0.5, -0.2, 0.085], mass: 0.2, movable: true}
  knob: {parent: lid, box: [0.06, 0.035, 0.05], position: [0, 0, 0.03]}
  cube: {box: [0.05, 0.05, 0.06], position: [0.5, -0.2, 0.04], mass: 0.1}
  pad: {box: [0.08, 0.08, 0.01], position: [0.6, 0.35, 0.005]}
goal: (stableOn pad cube)
