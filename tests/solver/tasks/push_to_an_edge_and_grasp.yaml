robots:
  panda: {model: panda, position: [0, 0.5, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  stand: {box: [0.4, 0.4, 0.2], position: [0, -0.05, 0.75]}
  plate: {box: [0.18, 0.18, 0.04], rounding: 0.005, position: [0, -0.05, 0.87], mass: 0.3, inertia: [0.0008, 0.0008, 0.0016]}
  goal: {box: [0.18, 0.18, 0.04], position: [0.3, 0.2, 1.1], ghost: true}
skeleton:
  - (quasiStaticOn stand plate) (contact finger1 plate until=2)
  - ()
  - (oppose finger1 finger2 plate) (stable gripper plate)
  - (poseEq plate goal)
