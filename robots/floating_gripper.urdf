<?xml version="1.0"?>
<!--
  The gripper: a palm and two sphere fingers. It flies freely as `floating_gripper`, and the loader mounts it on arms.

  Masses, finger travel, speed and force are the Franka Hand's, as Franka Emika's franka_description gives them in
  example-robot-data. The palm's centre of mass and inertia are that hand's too, restated in this frame for a hand on
  the Panda's flange. Each finger is a uniform ball.

  lgp:rounding is the radius of a box's edges. Tools that ignore it see the sharp box around the shape.
-->
<robot name="floating_gripper" xmlns:lgp="urn:lgp-nlp">
  <link name="gripper">
    <inertial>
      <origin xyz="0 -0.01 0.018"/>
      <mass value="0.73"/>
      <inertia ixx="0.0025" iyy="0.001" izz="0.0017" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision>
      <geometry><box size="0.14 0.04 0.03" lgp:rounding="0.01"/></geometry>
    </collision>
  </link>

  <joint name="finger_joint" type="prismatic">
    <parent link="gripper"/>
    <child link="finger1"/>
    <origin xyz="0.03 0 -0.05"/>
    <axis xyz="1 0 0"/>
    <limit lower="0" upper="0.04" velocity="0.2" effort="100"/>
  </joint>
  <link name="finger1">
    <inertial>
      <mass value="0.015"/>
      <inertia ixx="5.4e-6" iyy="5.4e-6" izz="5.4e-6" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision>
      <geometry><sphere radius="0.03"/></geometry>
    </collision>
  </link>

  <joint name="finger_joint_mirror" type="prismatic">
    <parent link="gripper"/>
    <child link="finger2"/>
    <origin xyz="-0.03 0 -0.05"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.04" upper="0" velocity="0.2" effort="100"/>
    <mimic joint="finger_joint" multiplier="-1"/>
  </joint>
  <link name="finger2">
    <inertial>
      <mass value="0.015"/>
      <inertia ixx="5.4e-6" iyy="5.4e-6" izz="5.4e-6" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision>
      <geometry><sphere radius="0.03"/></geometry>
    </collision>
  </link>
</robot>
