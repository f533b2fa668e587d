robots:
  left: {model: panda, position: [-0.6, 0, 0.65], start: [0, -1, 0, -2, 0, 2, 0]}
  right: {model: panda, position: [0.6, 0, 0.65], rpy_deg: [0, 0, 180], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [2, 1.4, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  box: {box: [0.25, 0.25, 0.25], rounding: 0.01, position: [0, 0, 0.775], mass: 1, inertia: [0.01, 0.01, 0.01]}
  goal: {box: [0.25, 0.25, 0.25], position: [0, 0.15, 0.95], ghost: true}
skeleton:
  - (dynamic box) (contact_stick left.finger1 box) (contact_stick right.finger1 box)
  - (poseEq box goal)
