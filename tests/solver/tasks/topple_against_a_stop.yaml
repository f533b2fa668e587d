robots:
  panda: {model: panda, position: [0, 0.5, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [1.2, 2, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  tower: {box: [0.08, 0.16, 0.3], position: [0, 0, 0.8], mass: 0.5, inertia: [0.0048, 0.004, 0.0013]}
  mat: {box: [0.05, 0.3, 0.05], position: [0.25, 0, 0.675]}
skeleton:
  - (dynamic tower) (contact_complementary_stick table tower) (contact finger1 tower until=2)
  - {do: (), duration: 1}
  - {do: (touch tower mat), duration: 0.5}
