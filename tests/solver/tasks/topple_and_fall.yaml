robots:
  panda: {model: panda, position: [0, 0.5, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [1.2, 2, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  tower: {box: [0.1, 0.16, 0.3], rounding: 0.005, position: [0, 0, 0.8], mass: 0.5, inertia: [0.0048, 0.0042, 0.0015]}
  lying: {box: [0.1, 0.16, 0.3], position: [0.197854, 0, 0.7], rpy_deg: [0, 90, 0], ghost: true}
skeleton:
  - (dynamic tower) (contact_stick table tower) (contact finger1 tower until=2)
  - {do: (), duration: 1}
  - {do: (poseEq tower lying), duration: 0.5, free_time: true}
