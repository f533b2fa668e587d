description: Take a part that is given as a mesh, and carry it past a post to a round stand.
robots:
  panda: {model: panda, position: [0, 0.5, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [1.2, 1.4, 0.1], rounding: 0.02, position: [0, 0.1, 0.6]}
  spacer: {mesh: meshes/spacer.obj, scale: 0.001, position: [-0.3, 0.05, 0.65], rpy_deg: [0, 0, 10]}
  post: {cylinder: {length: 0.25, radius: 0.04}, position: [0, 0, 0.775]}
  stand: {cylinder: {length: 0.06, radius: 0.08}, position: [0.3, 0.05, 0.68]}
  goal: {mesh: meshes/spacer.obj, scale: 0.001, position: [0.3, 0.05, 0.71], rpy_deg: [0, 0, 70], ghost: true}
skeleton:
  - (oppose finger1 finger2 spacer) (stable gripper spacer)
  - (poseEq spacer goal)
