description: A pile of four is moved from post to post.
robots:
  panda: {model: panda, fingers: moving, position: [0, 0, 0], start: [0, -0.785, 0, -2.356, 0, 1.571, 0.785]}
objects:
  floor: {box: [3, 3, 0.04], position: [0.5, 0, -0.77]}
  l: {box: [0.04, 0.04, 0.8], position: [0.45, 0.25, -0.35]}
  m: {box: [0.04, 0.04, 0.8], position: [0.55, 0, -0.35]}
  r: {box: [0.04, 0.04, 0.8], position: [0.45, -0.25, -0.35]}
  d0: {box: [0.066, 0.066, 0.04], position: [0.45, 0.25, 0.07], mass: 0.08}
  d1: {box: [0.061, 0.061, 0.04], position: [0.45, 0.25, 0.11], mass: 0.08}
  d2: {box: [0.056, 0.056, 0.04], position: [0.45, 0.25, 0.15], mass: 0.08}
  d3: {box: [0.051, 0.051, 0.04], position: [0.45, 0.25, 0.19], mass: 0.08}
goal: (stableOn r d0) (stableOn d0 d1) (stableOn d1 d2) (stableOn d2 d3)
