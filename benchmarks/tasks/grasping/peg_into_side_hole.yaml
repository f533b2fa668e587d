description: Slide half of a square peg into a horizontal hole with 3 mm of play on each side.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  peg: {box: [0.2, 0.04, 0.04], position: [0.45, -0.2, 0.77], rpy_deg: [0, 0, 70]}
  block: {box: [0.2, 0.2, 0.077], position: [0.5, 0.3, 0.7885]}
  roof: {box: [0.2, 0.2, 0.077], position: [0, 0, 0.123], parent: block}
  side_a: {box: [0.077, 0.2, 0.046], position: [0.0615, 0, 0.0615], parent: block}
  side_b: {box: [0.077, 0.2, 0.046], position: [-0.0615, 0, 0.0615], parent: block}
  goal: {box: [0.2, 0.04, 0.04], position: [0.5, 0.2, 0.85], rpy_deg: [0, 0, 90], ghost: true}
skeleton:
  - (oppose finger1 finger2 peg) (stable gripper peg)
  - (poseEq peg goal)
