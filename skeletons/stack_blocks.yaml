description: Stack two sharp blocks on a third, one after the other.
robots:
  panda: {model: panda, position: [0, 0.5, 0.65], rpy_deg: [0, 0, -90], start: [0, -1, 0, -2, 0, 2, 0]}
objects:
  table: {box: [1.2, 2, 0.1], rounding: 0.02, position: [0, 0, 0.6]}
  base: {box: [0.08, 0.08, 0.06], position: [0, 0, 0.68]}
  middle: {box: [0.06, 0.06, 0.07], position: [0.25, 0.1, 0.685], rpy_deg: [0, 0, 25]}
  top: {box: [0.05, 0.05, 0.07], position: [-0.25, 0.05, 0.685], rpy_deg: [0, 0, -40]}
skeleton:
  - (oppose finger1 finger2 middle) (stable gripper middle)
  - (stableOn base middle)
  - (oppose finger1 finger2 top) (stable gripper top)
  - (stableOn middle top)
  - {do: (), duration: 1, steps: 10}
