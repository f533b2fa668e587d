description: Catch a ball after its second bounce, and set it down on a stand.
robots:
  panda: {model: panda, position: [0, 0.5, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [1.2, 2, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  stand: {box: [0.1, 0.1, 0.1], rounding: 0.01, position: [-0.3, 0.1, 0.7]}
  ball: {sphere: 0.03, position: [0.1, 0, 1.3], mass: 0.1, inertia: [0.000036, 0.000036, 0.000036]}
initially: (dynamic ball)
skeleton:
  - {do: (bounce ball table elasticity=0.85), duration: 0.4, steps: 10}
  - {do: (bounce ball table elasticity=0.85), duration: 0.6, steps: 15}
  - {do: (oppose finger1 finger2 ball) (stable gripper ball), duration: 0.25, steps: 10, free_time: true}
  - {do: (stableOn stand ball), duration: 2, steps: 30}
