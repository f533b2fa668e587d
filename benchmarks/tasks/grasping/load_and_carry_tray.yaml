description: Load two cubes on a tray and carry the tray past a box to another stand.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  tray: {box: [0.22, 0.16, 0.015], position: [0.45, 0.25, 0.8075]}
  tab: {box: [0.05, 0.03, 0.015], position: [-0.135, 0, 0], parent: tray}
  stand_a: {box: [0.15, 0.12, 0.05], position: [0.45, 0.25, 0.775]}
  stand_b: {box: [0.15, 0.12, 0.05], position: [0.45, -0.3, 0.775]}
  c1: {box: [0.04, 0.04, 0.04], position: [0.55, 0, 0.77]}
  c2: {box: [0.04, 0.04, 0.04], position: [0.4, 0, 0.77], rpy_deg: [0, 0, 25]}
  carton: {box: [0.2, 0.08, 0.25], position: [0.55, -0.13, 0.875]}
skeleton:
  - (oppose finger1 finger2 c1) (stable gripper c1)
  - (stableOn tray c1)
  - (oppose finger1 finger2 c2) (stable gripper c2)
  - (stableOn tray c2)
  - (oppose finger1 finger2 tab) (stable gripper tray)
  - (stableOn stand_b tray)
  - ()
