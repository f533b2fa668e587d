description: Four tall posts leave no room for the fingers.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [0.6, 1.2, 0.1], position: [0.5, 0, -0.05]}
  pad: {box: [0.06, 0.06, 0.01], position: [0.5, 0.25, 0.005]}
  a: {box: [0.05, 0.05, 0.08], position: [0.5, -0.25, 0.04], mass: 0.1}
  p0: {box: [0.05, 0.05, 0.16], position: [0.56, -0.25, 0.08], mass: 0.2, movable: true}
  p1: {box: [0.05, 0.05, 0.16], position: [0.44, -0.25, 0.08], mass: 0.2, movable: true}
  p2: {box: [0.05, 0.05, 0.16], position: [0.5, -0.19, 0.08], mass: 0.2, movable: true}
  p3: {box: [0.05, 0.05, 0.16], position: [0.5, -0.31, 0.08], mass: 0.2, movable: true}
skeleton:
  - (oppose finger1 finger2 a) (stable gripper a)
  - (stableOn pad a)
  - ()
