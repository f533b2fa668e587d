description: Push a flat tile that is too wide to grasp over the edge, pinch it and lift it.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.1, 0.04], position: [0.35, 0, 0.73]}
  plate: {box: [0.16, 0.16, 0.015], position: [0.5, -0.42, 0.7575], mass: 0.2, inertia: [0.00043, 0.00043, 0.000853]}
  goal: {box: [0.16, 0.16, 0.015], position: [0.45, -0.3, 1], ghost: true}
skeleton:
  - (quasiStaticOn table plate) (contact finger1 plate friction=0.5 until=2)
  - ()
  - (oppose finger1 finger2 plate) (stable gripper plate)
  - (poseEq plate goal)
