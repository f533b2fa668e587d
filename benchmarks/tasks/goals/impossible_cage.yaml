description: A cube in a cage of bars is to end on a pad.
robots:
  panda: {model: panda, fingers: moving, position: [0, 0, 0], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, -0.02]}
  pad: {box: [0.08, 0.08, 0.01], position: [0.5, 0.25, 0.005]}
  roof: {box: [0.22, 0.22, 0.02], position: [0.5, -0.2, 0.16]}
  bar0: {box: [0.02, 0.02, 0.15], position: [-0.1, -0.1, -0.085], parent: roof}
  bar1: {box: [0.02, 0.02, 0.15], position: [-0.1, -0.05, -0.085], parent: roof}
  bar2: {box: [0.02, 0.02, 0.15], position: [-0.1, 0.0, -0.085], parent: roof}
  bar3: {box: [0.02, 0.02, 0.15], position: [-0.1, 0.05, -0.085], parent: roof}
  bar4: {box: [0.02, 0.02, 0.15], position: [-0.1, 0.1, -0.085], parent: roof}
  bar5: {box: [0.02, 0.02, 0.15], position: [-0.05, -0.1, -0.085], parent: roof}
  bar6: {box: [0.02, 0.02, 0.15], position: [-0.05, 0.1, -0.085], parent: roof}
  bar7: {box: [0.02, 0.02, 0.15], position: [0.0, -0.1, -0.085], parent: roof}
  bar8: {box: [0.02, 0.02, 0.15], position: [0.0, 0.1, -0.085], parent: roof}
  bar9: {box: [0.02, 0.02, 0.15], position: [0.05, -0.1, -0.085], parent: roof}
  bar10: {box: [0.02, 0.02, 0.15], position: [0.05, 0.1, -0.085], parent: roof}
  bar11: {box: [0.02, 0.02, 0.15], position: [0.1, -0.1, -0.085], parent: roof}
  bar12: {box: [0.02, 0.02, 0.15], position: [0.1, -0.05, -0.085], parent: roof}
  bar13: {box: [0.02, 0.02, 0.15], position: [0.1, 0.0, -0.085], parent: roof}
  bar14: {box: [0.02, 0.02, 0.15], position: [0.1, 0.05, -0.085], parent: roof}
  bar15: {box: [0.02, 0.02, 0.15], position: [0.1, 0.1, -0.085], parent: roof}
  cube: {box: [0.06, 0.06, 0.06], position: [0.5, -0.2, 0.03], mass: 0.1}
goal: (stableOn pad cube)
