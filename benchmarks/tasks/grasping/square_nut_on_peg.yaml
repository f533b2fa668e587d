description: Drop a flat square nut over a square peg, holding it by its tab.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  nut: {box: [0.016, 0.08, 0.02], position: [0.45, 0.15, 0.76]}
  nut_b: {box: [0.016, 0.08, 0.02], position: [0.064, 0, 0], parent: nut}
  nut_l: {box: [0.048, 0.016, 0.02], position: [0.032, 0.032, 0], parent: nut}
  nut_r: {box: [0.048, 0.016, 0.02], position: [0.032, -0.032, 0], parent: nut}
  grip: {box: [0.05, 0.03, 0.02], position: [-0.033, 0, 0], parent: nut}
  peg: {box: [0.032, 0.032, 0.12], position: [0.55, -0.12, 0.81]}
  goal: {box: [0.016, 0.08, 0.02], position: [0.518, -0.12, 0.76], ghost: true}
skeleton:
  - (oppose finger1 finger2 grip) (stable gripper nut)
  - (poseEq nut goal) (stableOn table nut)
