description: Move a drink can from one walled bin into another.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  src: {box: [0.36, 0.36, 0.01], position: [0.5, 0.22, 0.755]}
  src_near: {box: [0.01, 0.36, 0.08], position: [-0.175, 0, 0.045], parent: src}
  src_far: {box: [0.01, 0.36, 0.08], position: [0.175, 0, 0.045], parent: src}
  src_left: {box: [0.36, 0.01, 0.08], position: [0, 0.175, 0.045], parent: src}
  src_right: {box: [0.36, 0.01, 0.08], position: [0, -0.175, 0.045], parent: src}
  dst: {box: [0.2, 0.24, 0.01], position: [0.5, -0.2, 0.755]}
  dst_near: {box: [0.01, 0.24, 0.08], position: [-0.095, 0, 0.045], parent: dst}
  dst_far: {box: [0.01, 0.24, 0.08], position: [0.095, 0, 0.045], parent: dst}
  dst_left: {box: [0.2, 0.01, 0.08], position: [0, 0.115, 0.045], parent: dst}
  dst_right: {box: [0.2, 0.01, 0.08], position: [0, -0.115, 0.045], parent: dst}
  can: {cylinder: {length: 0.12, radius: 0.033}, position: [0.5, 0.22, 0.82]}
skeleton:
  - (oppose finger1 finger2 can) (stable gripper can)
  - (stableOn dst can)
  - ()
