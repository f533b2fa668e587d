description: Stand two posts side by side and lay a plank across them.
physics: real
robots:
  arm: {model: panda, hand: franka, position: [0, 0, 0.75], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, 0.73]}
  post_a: {box: [0.035, 0.035, 0.07], position: [0.4, 0.3, 0.785], rpy_deg: [0, 0, 15]}
  post_b: {box: [0.035, 0.035, 0.07], position: [0.55, 0.25, 0.785], rpy_deg: [0, 0, -30]}
  plank: {box: [0.035, 0.2, 0.015], position: [0.35, -0.35, 0.7575], rpy_deg: [0, 0, 60]}
  at_a: {box: [0.035, 0.035, 0.07], position: [0.52, 0.02, 0.785], ghost: true}
  at_b: {box: [0.035, 0.035, 0.07], position: [0.52, -0.12, 0.785], ghost: true}
  at_plank: {box: [0.035, 0.2, 0.015], position: [0.52, -0.05, 0.8275], ghost: true}
skeleton:
  - (oppose finger1 finger2 post_a) (stable gripper post_a)
  - (stableOn table post_a) (poseEq post_a at_a)
  - (oppose finger1 finger2 post_b) (stable gripper post_b)
  - (stableOn table post_b) (poseEq post_b at_b)
  - (oppose finger1 finger2 plank) (stable gripper plank)
  - (poseEq plank at_plank)
