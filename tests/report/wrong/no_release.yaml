description: The pushed box is never let go, so the finger cannot go on to the cube.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, -0.02]}
  box: {box: [0.1, 0.1, 0.06], position: [0.45, -0.3, 0.03], mass: 0.3}
  mark: {box: [0.1, 0.1, 0.06], position: [0.55, -0.3, 0.03], ghost: true}
  cube: {box: [0.05, 0.05, 0.05], position: [0.5, 0.3, 0.025], mass: 0.1}
skeleton:
  - (quasiStaticOn table box) (contact finger1 box friction=0.5)
  - (positionEq box mark)
  - (oppose finger1 finger2 cube) (stable gripper cube)
  - ()
