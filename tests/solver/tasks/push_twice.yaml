robots:
  panda: {model: panda, position: [0, 0.5, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [1.2, 2, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  a: {box: [0.12, 0.12, 0.1], rounding: 0.01, position: [-0.15, 0.1, 0.7], mass: 0.5, inertia: [0.001, 0.001, 0.0012]}
  goal: {sphere: 0.01, position: [0.05, -0.05, 0.7], ghost: true}
skeleton:
  - (quasiStaticOn table a) (contact finger1 a until=2)
  - ()
  - (contact_stick finger2 a)
  - (poseEq a goal)
