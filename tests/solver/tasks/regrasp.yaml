robots:
  panda: {model: panda, position: [0, 0.5, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [1.2, 2, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  bar: {box: [0.04, 0.2, 0.08], rounding: 0.005, position: [0.2, 0, 0.69]}
  goal: {box: [0.04, 0.2, 0.08], position: [-0.2, 0, 0.9], rpy_deg: [0, 60, 170], ghost: true}
skeleton:
  - (oppose finger1 finger2 bar) (stable gripper bar)
  - (stableOn table bar)
  - (oppose finger1 finger2 bar) (stable gripper bar)
  - (poseEq bar goal)
