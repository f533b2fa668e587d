robots:
  panda: {model: panda, position: [0, 0.5, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [1.2, 2, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  hook: {capsule: {length: 0.5, radius: 0.015}, position: [-0.35, 0.15, 0.7], rpy_deg: [90, 0, 0]}
  tip: {parent: hook, capsule: {length: 0.14, radius: 0.015}, position: [0.07, 0, 0.25], rpy_deg: [0, 90, 0]}
  box: {box: [0.06, 0.06, 0.1], rounding: 0.01, position: [0.05, -0.55, 0.7], mass: 0.3, inertia: [0.00034, 0.00034, 0.00018]}
  goal: {sphere: 0.01, position: [0.05, -0.2, 0.7], ghost: true}
skeleton:
  - (oppose finger1 finger2 hook) (stable gripper hook)
  - (quasiStaticOn table box) (contact tip box)
  - (positionEq box goal)
