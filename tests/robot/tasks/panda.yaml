robots:
  arm:
    model: package://example-robot-data/robots/panda_description/urdf/panda.urdf
    gripper: {link: panda_hand_tcp, position: [0, 0, 0.012], rpy_deg: [0, 0, 90]}
    lock: {panda_finger_joint1: 0.04}
    start: [0, -0.8, 0, -2.3, 0, 1.6, 0.8]
objects:
  table: {box: [1.6, 1.6, 0.1], position: [0, 0, -0.05]}
  block: &block {box: [0.05, 0.05, 0.1], rounding: 0.005, position: [0.45, -0.25, 0.05], mass: 0.2}
  goal: {<<: *block, position: [0.4, 0.3, 0.05], rpy_deg: [0, 0, 30], ghost: true}
timing: {phase_duration: 2}
skeleton:
  - (oppose finger1 finger2 block) (stable gripper block)
  - (poseEq block goal) (stableOn table block)
