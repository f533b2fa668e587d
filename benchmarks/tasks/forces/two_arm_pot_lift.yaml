description: Two arms pinch the two handles of a pot and lift it level by friction.
physics: real
robots:
  left: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0.55, 0.75], rpy_deg: [0, 0, -90]}
  right: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, -0.55, 0.75], rpy_deg: [0, 0, 90]}
objects:
  table: {box: [1.2, 1.5, 0.04], position: [0, 0, 0.73]}
  pot: {box: [0.14, 0.14, 0.14], position: [0, 0, 0.82], mass: 1, inertia: [0.005, 0.004, 0.005]}
  handle_l: {box: [0.09, 0.02, 0.02], position: [0, 0.15, 0.05], parent: pot}
  handle_r: {box: [0.09, 0.02, 0.02], position: [0, -0.15, 0.05], parent: pot}
  strut_la: {box: [0.02, 0.07, 0.02], position: [0.035, 0.105, 0.05], parent: pot}
  strut_lb: {box: [0.02, 0.07, 0.02], position: [-0.035, 0.105, 0.05], parent: pot}
  strut_ra: {box: [0.02, 0.07, 0.02], position: [0.035, -0.105, 0.05], parent: pot}
  strut_rb: {box: [0.02, 0.07, 0.02], position: [-0.035, -0.105, 0.05], parent: pot}
  goal: {box: [0.14, 0.14, 0.14], position: [0, 0, 0.97], ghost: true}
skeleton:
  - (dynamic pot) (oppose left.finger1 left.finger2 handle_l) (oppose right.finger1 right.finger2 handle_r) (contact_stick left.finger1 handle_l) (contact_stick left.finger2 handle_l) (contact_stick right.finger1 handle_r) (contact_stick right.finger2 handle_r)
  - (poseEq pot goal)
