description: Slide a standing book into a 4 cm gap between other books.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  shelf: {box: [0.22, 0.5, 0.02], position: [0.68, 0.1, 0.9]}
  back: {box: [0.02, 0.5, 0.3], position: [0.12, 0, 0.14], parent: shelf}
  row_l: {box: [0.16, 0.15, 0.23], position: [0.68, 0.195, 1.025]}
  row_r: {box: [0.16, 0.15, 0.23], position: [0.68, 0.005, 1.025]}
  book: {box: [0.15, 0.03, 0.22], position: [0.45, -0.3, 0.86]}
  goal: {box: [0.15, 0.03, 0.22], position: [0.64, 0.1, 1.02], ghost: true}
skeleton:
  - (oppose finger1 finger2 book) (stable gripper book)
  - (stableOn shelf book) (poseEq book goal)
  - ()
