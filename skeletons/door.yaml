description: Pull a cupboard's door open by its handle, and push it shut with the fingertips.
physics: real
robots:
  panda: {model: panda, hand: franka}
objects:
  table: {box: [1.4, 1.4, 0.04], position: [0.45, 0, -0.02]}
  cupboard: {box: [0.25, 0.28, 0.5], position: [0.8, 0.05, 0.25]}
  door: {box: [0.016, 0.28, 0.3], position: [0.665, 0.05, 0.35], mass: 0.8, hinge: {axis: [0, 0, -1], at: [-0.008, 0.14, 0], range_deg: [0, 110], resistance: 0.2}}
  handle: {parent: door, box: [0.04, 0.016, 0.1], position: [-0.028, -0.11, 0]}
timing: {steps_per_phase: 30, phase_duration: 3}
skeleton:
  - (oppose finger1 finger2 handle) (stable gripper door)
  - (jointAt door deg=50) (onJoint door)
  - (contact finger1 door until=4)
  - (jointAt door deg=0)
  - ()
