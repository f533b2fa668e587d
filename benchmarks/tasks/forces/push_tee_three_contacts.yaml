description: Turn a T block by 135 degrees with three separate pushes on bar, stem and bar.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  tee: {box: [0.2, 0.05, 0.04], position: [0.45, 0.1, 0.77], mass: 0.3}
  stem: {box: [0.05, 0.15, 0.04], position: [0, -0.1, 0], parent: tee}
  goal: {box: [0.2, 0.05, 0.04], position: [0.5, -0.08, 0.77], rpy_deg: [0, 0, 135], ghost: true}
skeleton:
  - (quasiStaticOn table tee) (contact finger1 tee friction=0.5 until=2)
  - ()
  - (contact finger1 stem friction=0.5 until=4)
  - ()
  - (contact finger1 tee friction=0.5)
  - (poseEq tee goal)
