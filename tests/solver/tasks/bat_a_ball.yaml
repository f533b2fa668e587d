robots:
  hand: {model: floating_gripper, position: [0.3, 0, 0.5]}
objects:
  floor: {box: [3, 3, 0.1], position: [0, 0, -0.05]}
  ball: {sphere: 0.04, position: [0, 0, 1.5], mass: 0.1, inertia: [0.000064, 0.000064, 0.000064]}
  bin: {box: [0.2, 0.2, 0.1], rounding: 0.01, position: [-0.6, 0.3, 0.05]}
initially: (dynamic ball)
skeleton:
  - {do: (bounce ball gripper elasticity=0.7), duration: 0.45}
  - {do: (touch ball bin), duration: 0.6}
