robots:
  panda: {model: panda, position: [0, 0.5, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [1.2, 2, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  wall: {box: [0.8, 0.03, 0.35], position: [0, 0.05, 0.825]}
  button: {box: [0.04, 0.04, 0.02], position: [0.1, -0.1, 0.66]}
  rod: {capsule: {length: 0.35, radius: 0.012}, position: [0.4, 0.35, 0.7], rpy_deg: [90, 0, 0]}
skeleton:
  - (oppose finger1 finger2 rod) (stable gripper rod)
  - {do: (touch rod button), duration: 3, steps: 30}
