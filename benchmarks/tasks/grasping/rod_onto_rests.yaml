description: Carry a 50 cm steel rod from one pair of blocks to another.
physics: real
robots:
  arm: {model: panda, hand: franka, position: [0, 0, 0.75], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, 0.73]}
  rod: {box: [0.02, 0.5, 0.02], position: [0.38, 0.05, 0.8], mass: 1.2}
  near_left: {box: [0.06, 0.04, 0.04], position: [0.38, 0.24, 0.77]}
  near_right: {box: [0.06, 0.04, 0.04], position: [0.38, -0.14, 0.77]}
  far_left: {box: [0.06, 0.04, 0.1], position: [0.6, 0.17, 0.8]}
  far_right: {box: [0.06, 0.04, 0.1], position: [0.6, -0.21, 0.8]}
  goal: {box: [0.02, 0.5, 0.02], position: [0.6, -0.02, 0.86], ghost: true}
skeleton:
  - (oppose finger1 finger2 rod) (stable gripper rod)
  - (poseEq rod goal)
