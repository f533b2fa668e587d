description: The bottle is taller than the shelf's opening.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, -0.02]}
  shelf: {box: [0.25, 0.4, 0.02], position: [0.6, 0.3, 0.15]}
  board: {box: [0.3, 0.45, 0.02], position: [0.6, 0.3, 0.3]}
  bottle: {box: [0.05, 0.05, 0.18], position: [0.5, -0.25, 0.09], mass: 0.3}
skeleton:
  - (oppose finger1 finger2 bottle) (stable gripper bottle)
  - (stableOn shelf bottle)
  - ()
