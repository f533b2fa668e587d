description: Swap two blocks between their mats, by way of a third.
physics: real
robots:
  arm: {model: panda, hand: franka, position: [0, 0, 0.75], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, 0.73]}
  left_mat: {box: [0.09, 0.09, 0.004], position: [0.5, 0.2, 0.752]}
  right_mat: {box: [0.09, 0.09, 0.004], position: [0.5, -0.2, 0.752]}
  spare_mat: {box: [0.09, 0.09, 0.004], position: [0.35, 0, 0.752]}
  tall: {box: [0.04, 0.05, 0.09], position: [0.5, 0.2, 0.799], rpy_deg: [0, 0, 25]}
  flat: {box: [0.06, 0.045, 0.025], position: [0.5, -0.2, 0.7665], rpy_deg: [0, 0, -50]}
skeleton:
  - (oppose finger1 finger2 tall) (stable gripper tall)
  - (stableOn spare_mat tall)
  - (oppose finger1 finger2 flat) (stable gripper flat)
  - (stableOn left_mat flat)
  - (oppose finger1 finger2 tall) (stable gripper tall)
  - (stableOn right_mat tall)
  - ()
