description: A Panda pushes a box with a fingertip.
robots:
  panda: {model: panda}
objects:
  table: {box: [2, 2, 0.1], position: [0, 0, -0.05]}
  box: {box: [0.15, 0.15, 0.1], rounding: 0.01, position: [0.45, -0.1, 0.05], mass: 0.5}
  goal: {box: [0.15, 0.15, 0.1], position: [0.45, 0.05, 0.05], ghost: true}
timing: {steps_per_phase: 6}
skeleton:
  - (quasiStaticOn table box) (contact finger1 box friction=0.5)
  - (positionEq box goal)
