description: Fetch a bottle from behind a pillar and stand it on a tray beyond a screen.
robots:
  panda: {model: panda, position: [0, 0.5, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [1.2, 2, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  pillar: {capsule: {length: 0.7, radius: 0.04}, position: [0.17, 0.2, 1]}
  screen: {box: [0.03, 0.35, 0.3], rounding: 0.005, position: [-0.08, -0.05, 0.8]}
  bottle: {box: [0.05, 0.05, 0.16], rounding: 0.02, position: [0.32, 0.02, 0.73]}
  tray: {box: [0.2, 0.2, 0.02], rounding: 0.005, position: [-0.32, 0.05, 0.66]}
timing: {steps_per_phase: 30, phase_duration: 3}
skeleton:
  - (oppose finger1 finger2 bottle) (stable gripper bottle)
  - (stableOn tray bottle)
