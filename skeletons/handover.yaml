description: One Panda picks up a baton and hands it to another, which takes it to a goal.
robots:
  left: {model: panda, position: [-0.55, 0, 0.65], start: [0, -1, 0, -2, 0, 2, 0]}
  right: {model: panda, position: [0.55, 0, 0.65], rpy_deg: [0, 0, 180], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [2, 1.4, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  baton: {capsule: {length: 0.3, radius: 0.02}, position: [-0.5, 0.45, 0.7], rpy_deg: [0, 90, 0]}
  goal: {capsule: {length: 0.3, radius: 0.02}, position: [0.6, -0.45, 0.8], rpy_deg: [0, 90, 0], ghost: true}
skeleton:
  - (oppose left.finger1 left.finger2 baton) (stable left.gripper baton)
  - (oppose right.finger1 right.finger2 baton) (stable right.gripper baton)
  - (poseEq baton goal)
