description: A cube that is too small for two hands goes from one arm's side to the other's.
robots:
  left: {model: panda, fingers: moving, position: [0, 0.6, 0], rpy_deg: [0, 0, -90], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
  right: {model: panda, fingers: moving, position: [0, -0.6, 0], rpy_deg: [0, 0, 90], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.2, 2.4, 0.04], position: [0, 0, -0.02]}
  pad: {box: [0.1, 0.1, 0.02], position: [-0.45, -0.8, 0.01]}
  cube: {box: [0.045, 0.045, 0.05], position: [0.45, 0.8, 0.025], mass: 0.06}
goal: (stableOn pad cube)
