description: Two bars change sides across a gap.
robots:
  left: {model: panda, fingers: moving, position: [0, 0.7, 0], rpy_deg: [0, 0, -60], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
  right: {model: panda, fingers: moving, position: [0, -0.7, 0], rpy_deg: [0, 0, 60], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  lt: {box: [0.35, 0.45, 0.04], position: [0.5, 0.8, -0.02]}
  rt: {box: [0.35, 0.45, 0.04], position: [0.5, -0.8, -0.02]}
  a: {box: [0.2, 0.035, 0.035], position: [0.48, 0.75, 0.0175], rpy_deg: [0, 0, 40], mass: 0.12}
  b: {box: [0.22, 0.04, 0.04], position: [0.5, -0.85, 0.02], mass: 0.15}
goal: (stableOn rt a) (stableOn lt b)
