robots:
  panda: {model: panda, position: [0, 0.5, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [1.2, 2, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  carton: {box: [0.12, 0.16, 0.1], position: [-0.15, 0.05, 0.7], mass: 0.4, inertia: [0.0012, 0.0008, 0.0013]}
  goal: {box: [0.12, 0.16, 0.1], position: [-0.12, 0.03, 0.7], rpy_deg: [0, 0, -90], ghost: true}
skeleton:
  - (quasiStaticOn table carton) (contact finger1 carton until=2)
  - ()
  - (contact finger1 carton)
  - (poseEq carton goal)
