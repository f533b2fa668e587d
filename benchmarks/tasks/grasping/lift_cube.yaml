description: Raise a 4 cm cube from the table to a point in the air.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  cube: {box: [0.04, 0.04, 0.04], position: [0.5, 0.1, 0.77], rpy_deg: [0, 0, 20]}
  goal: {sphere: 0.01, position: [0.45, -0.15, 1], ghost: true}
skeleton:
  - (oppose finger1 finger2 cube) (stable gripper cube)
  - (positionEq cube goal)
