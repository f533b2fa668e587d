description: Move two tall boxes aside to free a hemmed-in cube, then lift the cube.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  cube: {box: [0.04, 0.04, 0.04], position: [0.5, 0, 0.77], mass: 0.06, inertia: [0.000016000, 0.000016000, 0.000016000]}
  n1: {box: [0.06, 0.06, 0.1], position: [0.5, 0.065, 0.8]}
  n2: {box: [0.06, 0.06, 0.1], position: [0.5, -0.065, 0.8]}
  n3: {box: [0.06, 0.06, 0.1], position: [0.575, 0, 0.8]}
  n4: {box: [0.06, 0.06, 0.1], position: [0.425, 0, 0.8]}
  side: {box: [0.3, 0.2, 0.005], position: [0.45, 0.35, 0.7525]}
  goal: {box: [0.04, 0.04, 0.04], position: [0.45, -0.25, 0.95], ghost: true}
skeleton:
  - (oppose finger1 finger2 n1) (stable gripper n1)
  - (stableOn side n1)
  - (oppose finger1 finger2 n2) (stable gripper n2)
  - (stableOn side n2)
  - (oppose finger1 finger2 cube) (stable gripper cube)
  - (positionEq cube goal)
