robots:
  panda: {model: panda, position: [0, 0.5, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [1.2, 2, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  stand: {box: [0.1, 0.1, 0.2], position: [0.2, 0, 0.75]}
  tray: {box: [0.24, 0.24, 0.02], rounding: 0.005, position: [0.2, 0, 0.86]}
  cup: {box: [0.06, 0.06, 0.08], rounding: 0.01, position: [0.2, 0, 0.91], mass: 0.2, inertia: [0.00017, 0.00017, 0.00012]}
  goal: {sphere: 0.01, position: [-0.2, 0, 1.0], ghost: true}
skeleton:
  - (oppose finger1 finger2 tray) (stable gripper tray) (dynamic cup) (contact_stick tray cup friction=0.3)
  - (poseEq tray goal)
