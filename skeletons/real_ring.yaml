description: With a Franka Hand and real friction, thread a stick through a weight's ring and lift it onto a platform.
physics: real
robots:
  panda: {model: panda, hand: franka}
objects:
  table: {box: [1.4, 1.4, 0.04], position: [0.4, 0, -0.02]}
  stick: {box: [0.3, 0.025, 0.025], position: [0.4, -0.3, 0.0125], mass: 0.08, friction: 0.8}
  weight: {box: [0.08, 0.08, 0.06], position: [0.6, 0, 0.03], mass: 0.15, friction: 0.8}
  ringLeft: {parent: weight, capsule: {length: 0.07, radius: 0.005}, position: [0, 0.035, 0.065]}
  ringRight: {parent: weight, capsule: {length: 0.07, radius: 0.005}, position: [0, -0.035, 0.065]}
  ring: {parent: weight, capsule: {length: 0.07, radius: 0.005}, position: [0, 0, 0.1], rpy_deg: [90, 0, 0]}
  platform: {box: [0.2, 0.2, 0.06], position: [0.55, 0.25, 0.03]}
skeleton:
  - (oppose finger1 finger2 stick) (stable gripper stick)
  - {do: (dynamic weight) (contact_stick stick ring), duration: 3, steps: 30}
  - {do: (stableOn platform weight), duration: 3, steps: 30}
