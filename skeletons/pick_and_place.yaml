description: Pick up a block with the Franka Hand, and stack it on another.
physics: real
robots:
  panda: {model: panda, hand: franka}
objects:
  table: {box: [1, 1, 0.04], position: [0.3, 0, -0.02]}
  block: {box: [0.05, 0.05, 0.05], position: [0.45, -0.2, 0.025], rpy_deg: [0, 0, 30], mass: 0.1}
  base: {box: [0.07, 0.07, 0.07], position: [0.5, 0.2, 0.035], mass: 0.3, color: yellow}
  rest: {sphere: 0.01, position: [0.4, 0.1, 0.4], ghost: true}
skeleton:
  - (oppose finger1 finger2 block) (stable gripper block)  # close the fingers on it, and hold it
  - (stableOn base block)                                  # set it down
  - (positionEq gripper rest)                              # let go, and move away
