description: Throw a ball off the table and a wall, within the Panda's acceleration and torque limits.
robots:
  panda: {model: panda, position: [-0.2, 0.9, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [1.5, 2.8, 0.3], rounding: 0.04, position: [0, 0.1, 0.5]}
  wall: {box: [0.1, 2, 1.5], rounding: 0.04, position: [-0.75, 0, 1.25]}
  backWall: {box: [1.5, 0.1, 1.5], rounding: 0.04, position: [0, -1, 1.25]}
  target: {box: [0.3, 0.04, 0.3], rounding: 0.01, position: [0, -0.95, 1.25]}
  ball: {sphere: 0.03, position: [0.4, 0.7, 0.7], mass: 0.1, inertia: [0.000036, 0.000036, 0.000036]}
limits: {acceleration: true, torque: true}
timing: {steps_per_phase: 20, phase_duration: 0.4}
skeleton:
  - {do: (oppose finger1 finger2 ball) (stable gripper ball), duration: 2}
  - {do: (dynamic ball), duration: 2, steps: 40}
  - (bounce ball table elasticity=0.9)
  - (bounce ball wall elasticity=0.9)
  - (touch target ball)
