description: Pick a ball out of a shallow dish and set it down in a square cup.
physics: real
robots:
  arm: {model: panda, hand: franka, position: [0, 0, 0.75], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, 0.73]}
  dish: {box: [0.14, 0.14, 0.008], position: [0.5, 0.25, 0.754]}
  ball: {sphere: 0.028, position: [0.5, 0.25, 0.786], mass: 0.06}
  cup: {box: [0.13, 0.13, 0.01], position: [0.45, -0.25, 0.755]}
  cup_near: {box: [0.006, 0.13, 0.035], position: [-0.062, 0, 0.0225], parent: cup}
  cup_far: {box: [0.006, 0.13, 0.035], position: [0.062, 0, 0.0225], parent: cup}
  cup_left: {box: [0.13, 0.006, 0.035], position: [0, 0.062, 0.0225], parent: cup}
  cup_right: {box: [0.13, 0.006, 0.035], position: [0, -0.062, 0.0225], parent: cup}
skeleton:
  - (oppose finger1 finger2 ball) (stable gripper ball)
  - (stableOn cup ball)
  - ()
