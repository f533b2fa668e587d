description: Tip a standing cereal box over and let it fall flat.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  cereal: {box: [0.06, 0.16, 0.22], position: [0.5, 0, 0.86], mass: 0.4, inertia: [0.00247, 0.00173, 0.000973]}
  goal: {box: [0.06, 0.16, 0.22], position: [0.64, 0, 0.78], rpy_deg: [0, 90, 0], ghost: true}
skeleton:
  - (dynamic cereal) (contact_stick table cereal) (contact finger1 cereal friction=0.5 until=2)
  - {do: (), duration: 1}
  - {do: (poseEq cereal goal), duration: 0.3, free_time: true}
