description: The plate is wider than the hand, and lies flat.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.05, 1, 0.04], position: [0.325, 0.15, -0.02]}
  stand: {box: [0.08, 0.08, 0.14], position: [0.55, 0.2, 0.07]}
  plate: {box: [0.18, 0.18, 0.032], position: [0.48, -0.19, 0.016], mass: 0.25}
skeleton:
  - (oppose finger1 finger2 plate) (stable gripper plate)
  - (stableOn stand plate)
  - ()
