description: With a Franka Hand, lift a stick by the planned friction forces of its two pads.
physics: real
robots:
  panda: {model: panda, hand: franka}
objects:
  table: {box: [1.4, 1.4, 0.04], position: [0.4, 0, -0.02]}
  stick: {box: [0.03, 0.4, 0.03], position: [0.5, -0.1, 0.015], mass: 0.3}
  target: {box: [0.03, 0.4, 0.03], position: [0.45, 0.1, 0.25], rpy_deg: [0, 0, 20], ghost: true}
skeleton:
  - (oppose finger1 finger2 stick) (contactStick finger1 stick) (contactStick finger2 stick) (dynamic stick)
  - (poseEq stick target)
