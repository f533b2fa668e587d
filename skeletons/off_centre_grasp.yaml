description: Hold a mallet level by friction on its handle, well away from its centre of mass.
robots:
  panda: {model: panda, fingers: moving, position: [0, 0.5, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [1.2, 2, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  stand: {box: [0.12, 0.12, 0.2], rounding: 0.01, position: [0.25, 0, 0.75]}
  mallet: {box: [0.09, 0.12, 0.09], rounding: 0.01, position: [0.25, 0, 0.895], mass: 0.4, inertia: [0.0008, 0.002, 0.002]}
  handle: {parent: mallet, box: [0.2, 0.04, 0.04], rounding: 0.005, position: [-0.145, 0, 0]}
  goal: {box: [0.09, 0.12, 0.09], position: [0.2, 0.05, 1.05], rpy_deg: [0, 0, 20], ghost: true}
skeleton:
  - (oppose finger1 finger2 handle) (contact_stick finger1 handle) (contact_stick finger2 handle) (dynamic mallet)
  - (poseEq mallet goal)
