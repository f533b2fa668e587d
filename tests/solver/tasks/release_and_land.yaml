robots:
  panda: {model: panda, position: [0, 0.5, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [1.2, 2, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  cube: {box: [0.05, 0.05, 0.07], rounding: 0.005, position: [0.2, 0, 0.685], mass: 0.2, inertia: [0.00012, 0.00012, 0.00008]}
  spot: {sphere: 0.01, position: [-0.2, 0, 0.8], ghost: true}
skeleton:
  - (oppose finger1 finger2 cube) (stable gripper cube)
  - (positionEq cube spot) (dynamic cube) (contact_complementary table cube friction=0.5)
  - {do: (), duration: 0.5, steps: 25}
