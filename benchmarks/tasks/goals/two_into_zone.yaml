description: Two blocks end in a marked zone of the table, and a third is held up to a camera.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.4, 1.4, 0.04], position: [0.45, 0, -0.02]}
  zone: {box: [0.2, 0.25, 0.15], position: [0.45, 0.35, 0.075], ghost: true}
  view: {box: [0.1, 0.1, 0.1], position: [0.4, 0, 0.45], ghost: true}
  red: {box: [0.05, 0.05, 0.06], position: [0.4, -0.3, 0.03], mass: 0.08}
  green: {cylinder: {length: 0.1, radius: 0.025}, position: [0.6, -0.15, 0.05], mass: 0.1}
  blue: {box: [0.04, 0.04, 0.08], position: [0.55, 0.05, 0.04], mass: 0.06}
goal: (inside view blue) (inside zone red) (inside zone green)
