description: Lift a 7 mm domino off the table and lay it on a tin.
physics: real
robots:
  arm: {model: panda, hand: franka, position: [0, 0, 0.75], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, 0.73]}
  domino: {box: [0.048, 0.024, 0.007], position: [0.52, 0.18, 0.7535], rpy_deg: [0, 0, 35], mass: 0.012}
  tin: {box: [0.1, 0.07, 0.03], position: [0.42, -0.25, 0.765], rpy_deg: [0, 0, -15]}
skeleton:
  - (oppose finger1 finger2 domino) (stable gripper domino)
  - (stableOn tin domino)
  - ()
