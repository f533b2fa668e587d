description: Carry a full mug past a tall screen and set it on a saucer.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  mug: {box: [0.07, 0.07, 0.09], position: [0.35, 0.4, 0.795], rounding: 0.015}
  ear: {box: [0.03, 0.012, 0.06], position: [-0.05, 0, 0], parent: mug}
  screen: {box: [0.5, 0.02, 0.4], position: [0.55, 0, 0.95]}
  saucer: {box: [0.14, 0.14, 0.01], position: [0.45, -0.35, 0.755]}
skeleton:
  - (oppose finger1 finger2 mug) (stable gripper mug)
  - (stableOn saucer mug)
  - ()
