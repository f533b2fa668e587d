description: The carry has a tenth of a second.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.1, 1.3, 0.04], position: [0.35, 0, -0.02]}
  pad: {box: [0.06, 0.06, 0.01], position: [0.5, 0.25, 0.005]}
  cube: {box: [0.05, 0.05, 0.05], position: [0.5, -0.3, 0.025], mass: 0.1}
skeleton:
  - (oppose finger1 finger2 cube) (stable gripper cube)
  - {do: (stableOn pad cube), duration: 0.1}
  - ()
