description: With a goal and no skeleton, the planner finds that the can must leave the base first.
physics: real
robots:
  panda: {model: panda, hand: franka}
objects:
  table: {box: [1, 1, 0.04], position: [0.3, 0, -0.02]}
  block: {box: [0.05, 0.05, 0.05], on: table, position: [0.45, -0.2], mass: 0.1}
  base: {box: [0.07, 0.07, 0.07], on: table, position: [0.5, 0.2], color: yellow}
  can: {cylinder: {radius: 0.025, length: 0.08}, on: base, mass: 0.2, movable: true}
goal: (stableOn base block) (home panda)
