description: Move a 3 mm card from one slot to another, turned by a right angle.
physics: real
robots:
  arm: {model: panda, hand: franka, position: [0, 0, 0.75], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, 0.73]}
  card: {box: [0.085, 0.003, 0.055], position: [0.5, 0.2, 0.7775], mass: 0.02}
  from_left: {box: [0.1, 0.02, 0.015], position: [0.5, 0.214, 0.7575]}
  from_right: {box: [0.1, 0.02, 0.015], position: [0.5, 0.186, 0.7575]}
  to_near: {box: [0.02, 0.1, 0.015], position: [0.436, -0.2, 0.7575]}
  to_far: {box: [0.02, 0.1, 0.015], position: [0.464, -0.2, 0.7575]}
  goal: {box: [0.085, 0.003, 0.055], position: [0.45, -0.2, 0.7775], rpy_deg: [0, 0, 90], ghost: true}
skeleton:
  - (oppose finger1 finger2 card) (stable gripper card)
  - (stableOn table card) (poseEq card goal)
  - ()
