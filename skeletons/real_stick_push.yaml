description: With a Franka Hand and real friction, pick up a stick, then push and turn a box with it.
physics: real
robots:
  panda: {model: panda, hand: franka}
objects:
  table: {box: [1.4, 1.4, 0.04], position: [0.4, 0, -0.02]}
  stick: {box: [0.4, 0.03, 0.03], position: [0.45, -0.3, 0.015], mass: 0.15}
  box: {box: [0.15, 0.2, 0.08], position: [0.55, 0, 0.04], mass: 0.5, friction: 0.4}
  target: {box: [0.15, 0.2, 0.08], position: [0.45, 0.25, 0.04], rpy_deg: [0, 0, 40], ghost: true}
skeleton:
  - (oppose finger1 finger2 stick) (stable gripper stick)
  - (quasiStaticOn table box) (contact stick box)
  - {do: (poseEq box target), duration: 4, steps: 40}
