description: Stand a lying square peg on its end and let go.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  peg: {box: [0.24, 0.05, 0.05], position: [0.5, 0, 0.775], rpy_deg: [0, 0, 90]}
  goal: {box: [0.24, 0.05, 0.05], position: [0.5, 0.1, 0.87], rpy_deg: [0, 90, 0], ghost: true}
skeleton:
  - (oppose finger1 finger2 peg) (stable gripper peg)
  - (poseEq peg goal) (stable table peg)
  - ()
