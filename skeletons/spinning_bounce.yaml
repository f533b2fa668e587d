description: A ball picks up spin from a grippy ramp, and the floor turns that spin into speed.
objects:
  ramp: {box: [0.3, 0.3, 0.04], rounding: 0.01, position: [0, 0, 0.5], rpy_deg: [0, 20, 0]}
  floor: {box: [6, 1, 0.1], rounding: 0.02, position: [2, 0, -0.05]}
  ball: {sphere: 0.08, position: [0, 0, 1], mass: 0.3, inertia: [0.000768, 0.000768, 0.000768]}
timing: {steps_per_phase: 20, phase_duration: 0.4}
initially: (dynamic ball)
skeleton:
  - (bounce_stick ball ramp elasticity=0.7)
  - (bounce_stick ball floor elasticity=0.7)
  - (bounce ball floor elasticity=0.7 friction=0.2)
  - {do: (), duration: 0.2, steps: 10}
