description: Clear ten small boxes from the table into one tote.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  tote: {box: [0.3, 0.36, 0.01], position: [0.45, -0.35, 0.755]}
  tote_near: {box: [0.01, 0.36, 0.08], position: [-0.145, 0, 0.045], parent: tote}
  tote_far: {box: [0.01, 0.36, 0.08], position: [0.145, 0, 0.045], parent: tote}
  tote_left: {box: [0.3, 0.01, 0.08], position: [0, 0.175, 0.045], parent: tote}
  tote_right: {box: [0.3, 0.01, 0.08], position: [0, -0.175, 0.045], parent: tote}
  item0: {box: [0.04, 0.04, 0.04], position: [0.33, -0.02, 0.77], rpy_deg: [0, 0, -45]}
  item1: {box: [0.05, 0.05, 0.08], position: [0.46, -0.02, 0.79], rpy_deg: [0, 0, -8]}
  item2: {box: [0.04, 0.07, 0.05], position: [0.59, -0.02, 0.775], rpy_deg: [0, 0, 29]}
  item3: {box: [0.04, 0.04, 0.04], position: [0.33, 0.11, 0.77], rpy_deg: [0, 0, -24]}
  item4: {box: [0.05, 0.05, 0.08], position: [0.46, 0.11, 0.79], rpy_deg: [0, 0, 13]}
  item5: {box: [0.04, 0.07, 0.05], position: [0.59, 0.11, 0.775], rpy_deg: [0, 0, -40]}
  item6: {box: [0.04, 0.04, 0.04], position: [0.33, 0.24, 0.77], rpy_deg: [0, 0, -3]}
  item7: {box: [0.05, 0.05, 0.08], position: [0.46, 0.24, 0.79], rpy_deg: [0, 0, 34]}
  item8: {box: [0.04, 0.07, 0.05], position: [0.59, 0.24, 0.775], rpy_deg: [0, 0, -19]}
  item9: {box: [0.04, 0.04, 0.04], position: [0.33, 0.37, 0.77], rpy_deg: [0, 0, 18]}
skeleton:
  - (oppose finger1 finger2 item0) (stable gripper item0)
  - (stableOn tote item0)
  - (oppose finger1 finger2 item1) (stable gripper item1)
  - (stableOn tote item1)
  - (oppose finger1 finger2 item2) (stable gripper item2)
  - (stableOn tote item2)
  - (oppose finger1 finger2 item3) (stable gripper item3)
  - (stableOn tote item3)
  - (oppose finger1 finger2 item4) (stable gripper item4)
  - (stableOn tote item4)
  - (oppose finger1 finger2 item5) (stable gripper item5)
  - (stableOn tote item5)
  - (oppose finger1 finger2 item6) (stable gripper item6)
  - (stableOn tote item6)
  - (oppose finger1 finger2 item7) (stable gripper item7)
  - (stableOn tote item7)
  - (oppose finger1 finger2 item8) (stable gripper item8)
  - (stableOn tote item8)
  - (oppose finger1 finger2 item9) (stable gripper item9)
  - (stableOn tote item9)
