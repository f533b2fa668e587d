robots:
  hand: {model: floating_gripper, position: [-0.4, 0, 0.9]}
objects:
  table: {box: [1.2, 2, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  box: {box: [0.15, 0.15, 0.1], rounding: 0.01, position: [0, 0, 0.7], mass: 0.5, inertia: [0.0014, 0.0014, 0.0019]}
  goal: {sphere: 0.01, position: [0.25, 0.03, 0.7], ghost: true}
skeleton:
  - (dynamic box) (contact table box friction=0.3) (contact finger1 box friction=0.5)
  - (positionEq box goal)
