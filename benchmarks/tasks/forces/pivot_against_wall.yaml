description: Lever a flat carton up to 60 degrees against a wall with one fingertip.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  carton: {box: [0.15, 0.2, 0.05], position: [0.525, 0, 0.775], mass: 0.3, inertia: [0.00106, 0.000625, 0.00156]}
  wall: {box: [0.04, 0.5, 0.12], position: [0.62, 0, 0.81]}
  goal: {box: [0.15, 0.2, 0.05], position: [0.5408494, 0, 0.8274519], rpy_deg: [0, 60, 0], ghost: true}
skeleton:
  - (dynamic carton) (contact table carton friction=0.3) (contact wall carton friction=0.3) (contact_stick finger1 carton)
  - {do: (poseEq carton goal), duration: 3, steps: 30}
