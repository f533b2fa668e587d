<?xml version="1.0"?>
<!--
  The Franka Panda arm. The loader fixes a hand to the link panda_gripper_mount or panda_hand_mount.

  Kinematics, limits, masses and inertias are Franka Emika's figures, as franka_description gives them in
  example-robot-data. Above each joint are its modified Denavit-Hartenberg parameters, in metres and degrees.
  lgp:acceleration is a joint's limit in rad/s^2, as in libfranka 0.9.2.

  The collision shapes of each link cover the convex hull of its published collision mesh. lgp:rounding is the radius
  of a shape's edges. Tools that ignore it see the sharp box or cylinder around the shape.
-->
<robot name="panda" xmlns:lgp="urn:lgp-nlp">
  <link name="panda_link0">
    <inertial>
      <origin xyz="-0.041018 -0.00014 0.049974"/>
      <mass value="0.629769"/>
      <inertia ixx="0.00315" iyy="0.00388" izz="0.004285" ixy="0.00000082904" ixz="0.00015" iyz="0.0000082299"/>
    </inertial>
    <collision>
      <origin xyz="-0.0321 0 0.0358" rpy="-2.6606 -0.7013 2.4649"/>
      <geometry><cylinder radius="0.107" length="0.2728" lgp:rounding="0.107"/></geometry>
    </collision>
  </link>

  <!-- a = 0, d = 0.333, alpha = 0 -->
  <joint name="panda_joint1" type="revolute">
    <parent link="panda_link0"/>
    <child link="panda_link1"/>
    <origin xyz="0 0 0.333" rpy="0 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.8973" upper="2.8973" velocity="2.175" effort="87" lgp:acceleration="15"/>
  </joint>
  <link name="panda_link1">
    <inertial>
      <origin xyz="0.003875 0.002081 -0.04762"/>
      <mass value="4.970684"/>
      <inertia ixx="0.70337" iyy="0.70661" izz="0.009117" ixy="-0.000139" ixz="0.006772" iyz="0.019169"/>
    </inertial>
    <collision>
      <origin xyz="0 -0.0276 -0.0704" rpy="0.3476 0.0108 -0.0308"/>
      <geometry><cylinder radius="0.0764" length="0.304" lgp:rounding="0.0764"/></geometry>
    </collision>
  </link>

  <!-- a = 0, d = 0, alpha = -90 -->
  <joint name="panda_joint2" type="revolute">
    <parent link="panda_link1"/>
    <child link="panda_link2"/>
    <origin xyz="0 0 0" rpy="-1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1.7628" upper="1.7628" velocity="2.175" effort="87" lgp:acceleration="7.5"/>
  </joint>
  <link name="panda_link2">
    <inertial>
      <origin xyz="-0.003141 -0.02872 0.003495"/>
      <mass value="0.646926"/>
      <inertia ixx="0.007962" iyy="0.02811" izz="0.025995" ixy="-0.003925" ixz="0.010254" iyz="0.000704"/>
    </inertial>
    <collision>
      <origin xyz="0 -0.0716 0.0276" rpy="1.9157 -0.089 -0.0322"/>
      <geometry><cylinder radius="0.0765" length="0.3056" lgp:rounding="0.0765"/></geometry>
    </collision>
  </link>

  <!-- a = 0, d = 0.316, alpha = 90 -->
  <joint name="panda_joint3" type="revolute">
    <parent link="panda_link2"/>
    <child link="panda_link3"/>
    <origin xyz="0 -0.316 0" rpy="1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.8973" upper="2.8973" velocity="2.175" effort="87" lgp:acceleration="10"/>
  </joint>
  <link name="panda_link3">
    <inertial>
      <origin xyz="0.027518 0.039252 -0.066502"/>
      <mass value="3.228604"/>
      <inertia ixx="0.037242" iyy="0.036155" izz="0.01083" ixy="-0.004761" ixz="-0.011396" iyz="-0.012805"/>
    </inertial>
    <collision>
      <origin xyz="0.0414 0.0214 -0.0397" rpy="-0.6725 0.5858 -0.4909"/>
      <geometry><cylinder radius="0.0695" length="0.2614" lgp:rounding="0.0695"/></geometry>
    </collision>
  </link>

  <!-- a = 0.0825, d = 0, alpha = 90 -->
  <joint name="panda_joint4" type="revolute">
    <parent link="panda_link3"/>
    <child link="panda_link4"/>
    <origin xyz="0.0825 0 0" rpy="1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.0718" upper="-0.0698" velocity="2.175" effort="87" lgp:acceleration="12.5"/>
  </joint>
  <link name="panda_link4">
    <inertial>
      <origin xyz="-0.05317 0.104419 0.027454"/>
      <mass value="3.587895"/>
      <inertia ixx="0.025853" iyy="0.019552" izz="0.028323" ixy="0.007796" ixz="-0.001332" iyz="0.008641"/>
    </inertial>
    <collision>
      <origin xyz="-0.0412 0.0411 0.0212" rpy="1.9239 -0.1589 -2.4122"/>
      <geometry><cylinder radius="0.0696" length="0.2628" lgp:rounding="0.0696"/></geometry>
    </collision>
  </link>

  <!-- a = -0.0825, d = 0.384, alpha = -90 -->
  <joint name="panda_joint5" type="revolute">
    <parent link="panda_link4"/>
    <child link="panda_link5"/>
    <origin xyz="-0.0825 0.384 0" rpy="-1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.8973" upper="2.8973" velocity="2.61" effort="12" lgp:acceleration="15"/>
  </joint>
  <link name="panda_link5">
    <inertial>
      <origin xyz="-0.011953 0.041065 -0.038437"/>
      <mass value="1.225946"/>
      <inertia ixx="0.035549" iyy="0.029474" izz="0.008627" ixy="-0.002117" ixz="-0.004037" iyz="0.000229"/>
    </inertial>
    <collision>
      <origin xyz="0.0002 0.0386 -0.1048" rpy="3.1368 0.232 1.5389"/>
      <geometry><box size="0.1408 0.117 0.3352" lgp:rounding="0.0534"/></geometry>
    </collision>
    <collision>
      <origin xyz="-0.0002 -0.0068 -0.2457" rpy="-1.5589 -0.0242 -0.0918"/>
      <geometry><box size="0.1182 0.0614 0.1038" lgp:rounding="0.0307"/></geometry>
    </collision>
  </link>

  <!-- a = 0, d = 0, alpha = 90 -->
  <joint name="panda_joint6" type="revolute">
    <parent link="panda_link5"/>
    <child link="panda_link6"/>
    <origin xyz="0 0 0" rpy="1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-0.0175" upper="3.7525" velocity="2.61" effort="12" lgp:acceleration="20"/>
  </joint>
  <link name="panda_link6">
    <inertial>
      <origin xyz="0.060149 -0.014117 -0.010517"/>
      <mass value="1.666555"/>
      <inertia ixx="0.001964" iyy="0.004354" izz="0.005433" ixy="0.000109" ixz="-0.001158" iyz="0.000341"/>
    </inertial>
    <collision>
      <origin xyz="0.066 -0.0192 0.0038" rpy="1.5579 0.1775 -0.0632"/>
      <geometry><box size="0.1412 0.0968 0.0846" lgp:rounding="0.0244"/></geometry>
    </collision>
    <collision>
      <origin xyz="0.0388 0.0168 0.0068" rpy="1.6598 0.1324 0.3756"/>
      <geometry><box size="0.1954 0.098 0.107" lgp:rounding="0.0447"/></geometry>
    </collision>
  </link>

  <!-- a = 0.088, d = 0, alpha = 90 -->
  <joint name="panda_joint7" type="revolute">
    <parent link="panda_link6"/>
    <child link="panda_link7"/>
    <origin xyz="0.088 0 0" rpy="1.5707963267948966 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.8973" upper="2.8973" velocity="2.61" effort="12" lgp:acceleration="20"/>
  </joint>
  <link name="panda_link7">
    <inertial>
      <origin xyz="0.010517 -0.004252 0.061597"/>
      <mass value="0.735522"/>
      <inertia ixx="0.012516" iyy="0.010027" izz="0.004815" ixy="-0.000428" ixz="-0.001196" iyz="-0.000741"/>
    </inertial>
    <collision>
      <origin xyz="0.0121 0.0121 0.0786" rpy="0.0648 0 -0.7814"/>
      <geometry><box size="0.0768 0.1476 0.0522" lgp:rounding="0.0219"/></geometry>
    </collision>
    <collision>
      <origin xyz="0.0042 0.0044 0.0761" rpy="0 0 -0.7673"/>
      <geometry><box size="0.093 0.095 0.0638" lgp:rounding="0.0154"/></geometry>
    </collision>
  </link>

  <!-- The flange. -->
  <joint name="panda_joint8" type="fixed">
    <parent link="panda_link7"/>
    <child link="panda_link8"/>
    <origin xyz="0 0 0.107" rpy="0 0 0"/>
  </joint>
  <link name="panda_link8"/>

  <!-- The frame of the gripper's palm. -->
  <joint name="panda_gripper_joint" type="fixed">
    <parent link="panda_link7"/>
    <child link="panda_gripper_mount"/>
    <origin xyz="0 0 0.155" rpy="3.141592653589793 0 0.7853981633974483"/>
  </joint>
  <link name="panda_gripper_mount"/>

  <!-- The frame of the Franka Hand. -->
  <joint name="panda_hand_joint" type="fixed">
    <parent link="panda_link8"/>
    <child link="panda_hand_mount"/>
    <origin xyz="0 0 0" rpy="0 0 -0.7853981633974483"/>
  </joint>
  <link name="panda_hand_mount"/>
</robot>
