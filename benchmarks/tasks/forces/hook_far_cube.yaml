description: Drag a distant cube closer with an L-shaped hook, then pick it up.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1.3, 1.2, 0.04], position: [0.5, 0, 0.73]}
  hook: {box: [0.4, 0.025, 0.025], position: [0.45, -0.25, 0.7625]}
  tip: {box: [0.025, 0.1, 0.025], position: [0.1875, 0.0625, 0], parent: hook}
  cube: {box: [0.04, 0.04, 0.04], position: [0.85, 0, 0.77], mass: 0.06, inertia: [0.000016000, 0.000016000, 0.000016000]}
  near: {box: [0.04, 0.04, 0.04], position: [0.55, 0, 0.77], ghost: true}
  goal: {box: [0.04, 0.04, 0.04], position: [0.45, 0.2, 0.95], ghost: true}
skeleton:
  - (oppose finger1 finger2 hook) (stable gripper hook)
  - (quasiStaticOn table cube) (contact tip cube friction=0.5 until=3)
  - {do: (positionEq cube near), duration: 3, steps: 30}
  - (stableOn table hook)
  - (oppose finger1 finger2 cube) (stable gripper cube)
  - (positionEq cube goal)
