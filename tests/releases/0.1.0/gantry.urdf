<?xml version="1.0"?>
<robot name="gantry">
  <link name="frame"/>
  <link name="bridge"/>
  <link name="trolley"/>
  <link name="mast">
    <collision><geometry><mesh filename="meshes/mast.obj" scale="0.04 0.04 0.3"/></geometry></collision>
  </link>
  <link name="flange"/>
  <joint name="x" type="prismatic"><parent link="frame"/><child link="bridge"/><origin xyz="0 0 0.4"/>
    <axis xyz="1 0 0"/><limit lower="-0.5" upper="0.5" velocity="1" effort="100"/></joint>
  <joint name="y" type="prismatic"><parent link="bridge"/><child link="trolley"/>
    <axis xyz="0 1 0"/><limit lower="-0.5" upper="0.5" velocity="1" effort="100"/></joint>
  <joint name="z" type="prismatic"><parent link="trolley"/><child link="mast"/>
    <axis xyz="0 0 1"/><limit lower="-0.4" upper="0.1" velocity="1" effort="100"/></joint>
  <joint name="wrist" type="continuous"><parent link="mast"/><child link="flange"/><origin rpy="3.141592653589793 0 0"/>
    <axis xyz="0 0 1"/><limit velocity="3" effort="10"/></joint>
</robot>
