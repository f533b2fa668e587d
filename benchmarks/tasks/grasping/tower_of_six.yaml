description: Build a tower of six 5 cm cubes.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  c0: {box: [0.05, 0.05, 0.05], position: [0.5, 0, 0.775]}
  c1: {box: [0.05, 0.05, 0.05], position: [0.4, 0.2, 0.775], rpy_deg: [0, 0, 10]}
  c2: {box: [0.05, 0.05, 0.05], position: [0.58, 0.22, 0.775], rpy_deg: [0, 0, 35]}
  c3: {box: [0.05, 0.05, 0.05], position: [0.38, -0.2, 0.775], rpy_deg: [0, 0, -20]}
  c4: {box: [0.05, 0.05, 0.05], position: [0.6, -0.2, 0.775], rpy_deg: [0, 0, 50]}
  c5: {box: [0.05, 0.05, 0.05], position: [0.3, 0.35, 0.775], rpy_deg: [0, 0, 5]}
skeleton:
  - (oppose finger1 finger2 c1) (stable gripper c1)
  - (stableOn c0 c1)
  - (oppose finger1 finger2 c2) (stable gripper c2)
  - (stableOn c1 c2)
  - (oppose finger1 finger2 c3) (stable gripper c3)
  - (stableOn c2 c3)
  - (oppose finger1 finger2 c4) (stable gripper c4)
  - (stableOn c3 c4)
  - (oppose finger1 finger2 c5) (stable gripper c5)
  - (stableOn c4 c5)
  - ()
