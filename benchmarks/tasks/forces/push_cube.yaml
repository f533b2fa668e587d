description: Push a 4 cm cube 20 cm straight ahead.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  cube: {box: [0.04, 0.04, 0.04], position: [0.4, 0, 0.77], mass: 0.06, inertia: [0.000016000, 0.000016000, 0.000016000]}
  goal: {box: [0.04, 0.04, 0.04], position: [0.6, 0, 0.77], ghost: true}
skeleton:
  - (quasiStaticOn table cube) (contact finger1 cube friction=0.5)
  - {do: (positionEq cube goal), duration: 3, steps: 30}
