description: A cube beyond reach ends in a zone by the robot.
robots:
  panda: {model: panda, fingers: moving, position: [0, 0, 0], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.6, 1.3, 0.04], position: [0.6, 0, -0.02]}
  zone: {box: [0.2, 0.2, 0.2], position: [0.55, 0.1, 0.1], ghost: true}
  hook: {box: [0.5, 0.03, 0.03], position: [0.5, 0.35, 0.015], rpy_deg: [0, 0, 15], mass: 0.1, movable: true}
  hook_tip: {box: [0.03, 0.1, 0.03], position: [0.235, -0.065, 0], parent: hook}
  cube: {box: [0.1, 0.1, 0.06], position: [1.05, -0.1, 0.03], mass: 0.15}
goal: (inside zone cube)
