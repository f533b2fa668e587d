objects:
  ramp: {box: [3, 1, 0.1], rpy_deg: [0, 20, 0]}
  ball: {sphere: 0.05, position: [0.034202, 0, 0.093969], mass: 1, inertia: [0.001, 0.001, 0.001]}
timing: {steps_per_phase: 10, phase_duration: 0.3}
initially: (dynamic ball) (contact_stick ramp ball until=1)
skeleton:
  - (contact ramp ball)
  - ()
