description: Take a standing roller and lay it on its side between two rails.
physics: real
robots:
  arm: {model: panda, hand: franka, position: [0, 0, 0.75], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, 0.73]}
  roller: {cylinder: {length: 0.14, radius: 0.02}, position: [0.5, 0.22, 0.82], mass: 0.15}
  rail_near: {box: [0.01, 0.2, 0.008], position: [0.425, -0.2, 0.754]}
  rail_far: {box: [0.01, 0.2, 0.008], position: [0.475, -0.2, 0.754]}
  goal: {cylinder: {length: 0.14, radius: 0.02}, position: [0.45, -0.2, 0.77], rpy_deg: [90, 0, 0], ghost: true}
skeleton:
  - (oppose finger1 finger2 roller) (stable gripper roller)
  - (poseEq roller goal)
