description: Open a drawer, put a die into it and shut it again.
physics: real
robots:
  panda: {model: panda, hand: franka}
objects:
  table: {box: [1.4, 1.4, 0.04], position: [0.45, 0, -0.02]}
  chest: {box: [0.26, 0.3, 0.16], position: [0.82, -0.1, 0.08]}
  top: {parent: chest, box: [0.26, 0.3, 0.02], position: [0, 0, 0.18]}
  drawer: {box: [0.24, 0.26, 0.01], position: [0.81, -0.1, 0.168], mass: 0.7, slide: {axis: [-1, 0, 0], range: [0, 0.2], resistance: 3}}
  front: {parent: drawer, box: [0.015, 0.28, 0.08], position: [-0.131, 0, 0.035]}
  knob: {parent: drawer, box: [0.04, 0.03, 0.02], position: [-0.1585, 0, 0.04]}
  die: {box: [0.04, 0.04, 0.04], position: [0.45, 0.25, 0.02], mass: 0.05}
skeleton:
  - (oppose finger1 finger2 knob) (stable gripper drawer)
  - (jointAt drawer m=0.17) (onJoint drawer)
  - (stable gripper die)
  - (stableOn drawer die)
  - (oppose finger1 finger2 knob) (stable gripper drawer)
  - (jointAt drawer m=0) (onJoint drawer)
  - ()
