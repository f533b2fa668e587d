robots:
  arm:
    model: package://example-robot-data/robots/ur_description/urdf/ur5_robot.urdf
    gripper: tool0
    start: {shoulder_lift_joint: -1.6, elbow_joint: 1.6, wrist_1_joint: -1.6, wrist_2_joint: -1.57}
objects:
  table: {box: [1.6, 1.6, 0.1], position: [0, 0, -0.05]}
  block: &block {box: [0.05, 0.05, 0.1], rounding: 0.005, position: [0.45, -0.25, 0.05], mass: 0.2}
  goal: {<<: *block, position: [0.4, 0.3, 0.05], rpy_deg: [0, 0, 30], ghost: true}
timing: {phase_duration: 2}
skeleton:
  - (oppose finger1 finger2 block) (stable gripper block)
  - (poseEq block goal) (stableOn table block)
