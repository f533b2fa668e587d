description: One arm lifts a hammer and passes it to the other, which lays it on a mat.
physics: real
robots:
  left: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0.55, 0.75], rpy_deg: [0, 0, -90]}
  right: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, -0.55, 0.75], rpy_deg: [0, 0, 90]}
objects:
  table: {box: [1.2, 1.5, 0.04], position: [0, 0, 0.73]}
  hammer: {box: [0.22, 0.025, 0.025], position: [0, 0.15, 0.7625], rpy_deg: [0, 0, 10]}
  head: {box: [0.03, 0.09, 0.025], position: [0.125, 0, 0], parent: hammer}
  mat: {box: [0.35, 0.2, 0.005], position: [0.35, -0.3, 0.7525]}
skeleton:
  - (oppose left.finger1 left.finger2 hammer) (stable left.gripper hammer)
  - (oppose right.finger1 right.finger2 hammer) (stable right.gripper hammer)
  - (stableOn mat hammer)
  - ()
