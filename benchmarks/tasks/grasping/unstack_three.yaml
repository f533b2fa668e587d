description: Take a stack of three boxes apart and set each on a board.
physics: real
robots:
  arm: {model: panda, hand: franka, position: [0, 0, 0.75], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, 0.73]}
  bottom: {box: [0.065, 0.065, 0.04], position: [0.5, 0.2, 0.77], mass: 0.2}
  middle: {box: [0.05, 0.05, 0.04], position: [0.5, 0.2, 0.81], rpy_deg: [0, 0, 20], mass: 0.1}
  top: {box: [0.03, 0.03, 0.03], position: [0.5, 0.2, 0.845], rpy_deg: [0, 0, 45], mass: 0.03}
  board: {box: [0.3, 0.25, 0.012], position: [0.45, -0.25, 0.756]}
skeleton:
  - (oppose finger1 finger2 top) (stable gripper top)
  - (stableOn board top)
  - (oppose finger1 finger2 middle) (stable gripper middle)
  - (stableOn board middle)
  - (oppose finger1 finger2 bottom) (stable gripper bottom)
  - (stableOn board bottom)
  - ()
