"""A small robot in files of its own: a URDF with every kind of joint, and a mesh in a package."""

from itertools import product

LIMIT = '<limit lower="-2" upper="2" velocity="2" effort="30"/>'
URDF = f"""<?xml version="1.0"?>
<robot name="crane" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <link name="base"><collision><geometry><cylinder radius="0.1" length="0.2"/></geometry></collision></link>
  <link name="mast"><collision><geometry><box size="0.1 0.1 0.8"/></geometry><origin xyz="0 0 0.4"/></collision></link>
  <link name="boom">
    <inertial><mass value="2"/><inertia ixx="0.1" iyy="0.1" izz="0.1"/></inertial>
    <visual><geometry><mesh filename="package://nowhere/never_read.dae"/></geometry></visual>
    <collision><geometry><mesh filename="package://crane/meshes/boom.obj" scale=".5 -.04 .04"/></geometry></collision>
  </link>
  <link name="weight"><collision><geometry><sphere radius="0.2"/></geometry></collision></link>
  <link name="tip">
    <collision><origin xyz="0.02 0 0"/><geometry><sphere radius="0.03"/></geometry></collision>
    <collision><geometry><capsule radius="0.01" length="0.02"/></geometry></collision>
  </link>
  <link name="tool"/>
  <joint name="turn" type="continuous"><parent link="base"/><child link="mast"/><axis xyz="0 0 2"/>
    <limit velocity="3" effort="50"/></joint>
  <joint name="lift" type="revolute"><parent link="mast"/><child link="boom"/><origin xyz="0 0 0.8"/>
    <axis xyz="0 1 0"/>{LIMIT}</joint>
  <joint name="swing" type="revolute"><parent link="boom"/><child link="weight"/><origin xyz="-0.05 0 0"/>
    <axis xyz="0 0.6 0.8"/>{LIMIT}<mimic joint="lift" multiplier="-0.5" offset="0.1"/></joint>
  <joint name="reach" type="prismatic"><parent link="boom"/><child link="tip"/><origin xyz="0.45 0 0"/>
    <limit lower="0.1" upper="0.3" velocity="1" effort="100"/></joint>
  <joint name="flange" type="fixed"><parent link="tip"/><child link="tool"/>
    <origin xyz="0.05 0 0" rpy="0 1.5707963267948966 0"/></joint>
  <gazebo><sensor:camera/></gazebo>
</robot>
"""
UNIT_CUBE = "".join(f"v {x} {y} {z}\n" for x, y, z in product((0, 1), repeat=3))


def write_crane(folder, urdf=URDF):
    """The package `crane` in `folder`. Returns its URDF."""
    for name, text in (("urdf/crane.urdf", urdf), ("meshes/boom.obj", UNIT_CUBE)):
        (folder / "crane" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "crane" / name).write_text(text, encoding="utf-8")
    return folder / "crane" / "urdf" / "crane.urdf"


def crane_task(entry="", rest="skeleton: [()]"):
    """A skeleton's text, with the robot on line 2."""
    return f"robots:\n  arm: {{model: crane/urdf/crane.urdf, {entry}}}\n{rest}\n"
