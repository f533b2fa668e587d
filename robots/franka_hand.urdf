<?xml version="1.0"?>
<!--
  The Franka Hand. The fingers point along +z and open along y. The loader mounts it on arms, or lets it fly freely.

  Frames, masses, inertias and the pads' sizes are Franka Emika's figures, as franka_description gives them in
  example-robot-data. The speed and the force are those of the hand's data sheet, for each finger.

  A finger's first shape is its pad. Its second covers the rest of the published finger, and the palm's shape covers the
  hull of the published mesh. lgp:rounding is the radius of a box's edges.
-->
<robot name="franka_hand" xmlns:lgp="urn:lgp-nlp">
  <link name="gripper">
    <inertial>
      <origin xyz="-0.01 0 0.03"/>
      <mass value="0.73"/>
      <inertia ixx="0.001" iyy="0.0025" izz="0.0017" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision>
      <origin xyz="0 -0.0017 0.0201"/>
      <geometry><box size="0.0638 0.2052 0.0928" lgp:rounding="0.01"/></geometry>
    </collision>
  </link>

  <joint name="finger_joint" type="prismatic">
    <parent link="gripper"/>
    <child link="finger1"/>
    <origin xyz="0 0 0.0584"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="0.04" velocity="0.05" effort="70"/>
  </joint>
  <link name="finger1">
    <inertial>
      <mass value="0.015"/>
      <inertia ixx="2.375e-6" iyy="2.375e-6" izz="7.5e-7" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision>
      <origin xyz="0 0.0076 0.04525"/>
      <geometry><box size="0.0175 0.0152 0.0185"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0.0142 0.02015"/>
      <geometry><box size="0.022 0.0236 0.0403"/></geometry>
    </collision>
  </link>

  <joint name="finger_joint_mirror" type="prismatic">
    <parent link="gripper"/>
    <child link="finger2"/>
    <origin xyz="0 0 0.0584"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.04" upper="0" velocity="0.05" effort="70"/>
    <mimic joint="finger_joint" multiplier="-1"/>
  </joint>
  <link name="finger2">
    <inertial>
      <mass value="0.015"/>
      <inertia ixx="2.375e-6" iyy="2.375e-6" izz="7.5e-7" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <collision>
      <origin xyz="0 -0.0076 0.04525"/>
      <geometry><box size="0.0175 0.0152 0.0185"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 -0.0142 0.02015"/>
      <geometry><box size="0.022 0.0236 0.0403"/></geometry>
    </collision>
  </link>
</robot>
