# Joints 1, 4 and 6 are continuous, and the collision meshes are Collada files.
robots:
  arm:
    model: package://example-robot-data/robots/kinova_description/robots/kinova.urdf
    gripper: {link: j2s6s200_end_effector, position: [0, 0, 0.02]}
    start: [3.14, 2.9, 1.3, 0, 3.9, 0]
objects:
  table: {box: [1.6, 1.6, 0.1], position: [0, 0, -0.05]}
  block: &block {box: [0.05, 0.05, 0.1], rounding: 0.005, position: [0.45, -0.25, 0.05], mass: 0.2}
  goal: {<<: *block, position: [0.4, 0.3, 0.05], rpy_deg: [0, 0, 30], ghost: true}
timing: {phase_duration: 5}
skeleton:
  - (oppose finger1 finger2 block) (stable gripper block)
  - (poseEq block goal) (stableOn table block)
