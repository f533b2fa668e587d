description: A robot from a URDF carries a mesh to a goal.
robots:
  gantry: {model: gantry.urdf, gripper: flange, start: {x: -0.1}, max_acceleration: 5}
objects:
  floor: {box: [1, 1, 0.1], position: [0, 0, -0.05], color: tan}
  wedge: {mesh: meshes/wedge.obj, scale: 0.001, position: [0.2, 0.1, 0], mass: 0.2}
  goal: {sphere: 0.01, position: [-0.1, -0.1, 0.15], ghost: true}
timing: {steps_per_phase: 5}
limits: {acceleration: true}
collisions: {margin: 0.002, ignore: [[mast, floor]]}
skeleton:
  - (oppose finger1 finger2 wedge) (stable gripper wedge)
  - (positionEq wedge goal)
