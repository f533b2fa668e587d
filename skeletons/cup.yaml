description: With a Franka Hand, carry a full cup upright over a carton, set it on a round coaster and go home.
physics: real
robots:
  panda: {model: panda, hand: franka}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, -0.02]}
  cup: {cylinder: {length: 0.09, radius: 0.032}, position: [0.45, 0.3, 0.045], mass: 0.3, color: white}
  carton: {box: [0.35, 0.06, 0.22], position: [0.55, 0, 0.11]}
  coaster: {cylinder: {length: 0.01, radius: 0.055}, position: [0.5, -0.3, 0.005], color: brown}
skeleton:
  - (stable gripper cup)
  - {do: (stableOn coaster cup), during: (upright cup), duration: 3, steps: 30}
  - (home panda)
