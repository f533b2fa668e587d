description: Set a 4 cm cube on a 5 cm cube and let go.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  red: {box: [0.04, 0.04, 0.04], position: [0.5, 0.1, 0.77], rpy_deg: [0, 0, 20]}
  green: {box: [0.05, 0.05, 0.05], position: [0.5, -0.1, 0.775], rpy_deg: [0, 0, -30]}
skeleton:
  - (oppose finger1 finger2 red) (stable gripper red)
  - (stableOn green red)
  - ()
