description: A ball bounces once.
objects:
  floor: {box: [1, 1, 0.1], rounding: 0.02, position: [0, 0, -0.05]}
  ball: {sphere: 0.05, position: [0, 0, 0.5], mass: 0.1}
timing: {steps_per_phase: 4, phase_duration: 0.2}
initially: (dynamic ball)
skeleton:
  - (bounce ball floor elasticity=0.8)
  - ()
