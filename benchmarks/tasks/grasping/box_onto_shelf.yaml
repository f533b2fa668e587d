description: Put a small carton into a shelf that has a roof, a back and two sides.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  shelf: {box: [0.25, 0.5, 0.02], position: [0.68, 0, 1]}
  top: {box: [0.25, 0.5, 0.02], position: [0, 0, 0.24], parent: shelf}
  back: {box: [0.02, 0.5, 0.5], position: [0.135, 0, 0], parent: shelf}
  wall_l: {box: [0.25, 0.02, 0.5], position: [0, 0.26, 0], parent: shelf}
  wall_r: {box: [0.25, 0.02, 0.5], position: [0, -0.26, 0], parent: shelf}
  carton: {box: [0.05, 0.05, 0.1], position: [0.4, -0.15, 0.8]}
skeleton:
  - (oppose finger1 finger2 carton) (stable gripper carton)
  - (stableOn shelf carton)
  - ()
