description: With a Franka Hand, push a book along a wall until it sticks out, grasp it and carry it away.
physics: real
robots:
  panda: {model: panda, hand: franka}
objects:
  shelf: {box: [0.3, 0.4, 0.03], position: [0.55, 0.05, 0.185]}
  wall: {box: [0.02, 0.3, 0.25], position: [0.69, 0.1, 0.325]}
  book: {box: [0.04, 0.15, 0.2], position: [0.65, 0.08, 0.3], mass: 0.5, friction: 0.4}
  subTarget: {box: [0.04, 0.15, 0.2], position: [0.65, -0.025, 0.3], ghost: true}
  target: {box: [0.04, 0.15, 0.2], position: [0.45, -0.3, 0.4], rpy_deg: [0, 0, -30], ghost: true}
skeleton:
  - (quasiStaticOn shelf book) (contact finger1 book until=2)
  - (poseEq book subTarget)
  - {do: (oppose finger1 finger2 book) (stable gripper book), duration: 3, steps: 30}
  - (poseEq book target)
