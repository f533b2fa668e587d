description: The die ends in the drawer, which is shut before and after.
robots:
  panda: {model: panda, fingers: moving, start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  table: {box: [1.4, 1.4, 0.04], position: [0.45, 0, -0.02]}
  chest: {box: [0.26, 0.34, 0.2], position: [0.84, -0.1, 0.1]}
  chest_top: {parent: chest, box: [0.26, 0.34, 0.02], position: [0, 0, 0.2]}
  drawer: {box: [0.24, 0.3, 0.01], position: [0.83, -0.1, 0.208], mass: 0.7, slide: {axis: [-1, 0, 0], range: [0, 0.22], resistance: 3}}
  front: {parent: drawer, box: [0.015, 0.32, 0.09], position: [-0.131, 0, 0.04]}
  knob: {parent: drawer, box: [0.07, 0.03, 0.03], position: [-0.1735, 0, 0.04]}
  die: {box: [0.05, 0.05, 0.06], position: [0.45, 0.3, 0.03], mass: 0.06}
goal: (stableOn drawer die) (jointAt drawer m=0)
