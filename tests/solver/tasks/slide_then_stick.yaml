robots:
  hand: {model: floating_gripper, position: [-0.3, 0, 0.3]}
objects:
  floor: {box: [2, 2, 0.1], position: [0, 0, -0.05]}
  box: {box: [0.15, 0.15, 0.1], rounding: 0.01, position: [0, 0, 0.05], mass: 0.5, inertia: [0.0014, 0.0014, 0.0019]}
  via: {box: [0.15, 0.15, 0.1], position: [0.15, 0.03, 0.05], rpy_deg: [0, 0, 30], ghost: true}
  goal: {box: [0.15, 0.15, 0.1], position: [0.3, 0.1, 0.05], rpy_deg: [0, 0, 20], ghost: true}
skeleton:
  - (quasiStaticOn floor box) (contact finger1 box until=2)
  - (poseEq box via) (contact_stick finger1 box)
  - (poseEq box goal)
