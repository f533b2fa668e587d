description: The can stands behind a shut door.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.4, 1.6, 0.04], position: [0.45, 0, -0.02]}
  cabinet: {box: [0.26, 0.32, 0.22], position: [0.83, 0.12, 0.11]}
  cabinet_left: {box: [0.26, 0.015, 0.3], position: [0, 0.1525, 0.26], parent: cabinet}
  cabinet_right: {box: [0.26, 0.015, 0.3], position: [0, -0.1525, 0.26], parent: cabinet}
  cabinet_back: {box: [0.015, 0.29, 0.3], position: [0.1225, 0, 0.26], parent: cabinet}
  cabinet_top: {box: [0.26, 0.32, 0.015], position: [0, 0, 0.4175], parent: cabinet}
  door: {box: [0.018, 0.32, 0.33], position: [0.688, 0.12, 0.37], mass: 1, hinge: {axis: [0, 0, 1], at: [-0.009, -0.16, 0], range_deg: [0, 110], resistance: 0.3}}
  handle: {capsule: {length: 0.13, radius: 0.011}, position: [-0.06, 0.12, 0], parent: door}
  handle_post1: {box: [0.044, 0.012, 0.012], position: [-0.031, 0.12, 0.06], parent: door}
  handle_post2: {box: [0.044, 0.012, 0.012], position: [-0.031, 0.12, -0.06], parent: door}
  can: {box: [0.05, 0.05, 0.12], position: [0.75, 0.14, 0.28], mass: 0.2}
  pad: {box: [0.1, 0.1, 0.01], position: [0.35, 0.4, 0.005]}
timing: {steps_per_phase: 30, phase_duration: 3}
skeleton:
  - (oppose finger1 finger2 can) (stable gripper can)
  - (stableOn pad can)
  - ()
