description: Push a cube to a mark that lies behind a wall.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  cube: {box: [0.04, 0.04, 0.04], position: [0.35, 0, 0.77], mass: 0.06, inertia: [0.000016000, 0.000016000, 0.000016000]}
  wall: {box: [0.02, 0.2, 0.06], position: [0.5, 0, 0.78]}
  goal: {box: [0.04, 0.04, 0.04], position: [0.65, 0.02, 0.77], ghost: true}
skeleton:
  - (quasiStaticOn table cube) (contact finger1 cube friction=0.5)
  - {do: (positionEq cube goal), duration: 6, steps: 60}
