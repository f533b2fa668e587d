robots:
  hand: {model: floating_gripper, fingers: moving, position: [0.2, 0.1, 0.4]}
objects:
  floor: {box: [1, 1, 0.1], position: [0, 0, -0.05]}
  step: {box: [0.2, 0.2, 0.1], position: [-0.3, 0, 0.05]}
  block: {box: [0.04, 0.04, 0.12], position: [0, 0, 0.06], mass: 0.2}
skeleton:
  - (oppose finger1 finger2 block) (contact_stick finger1 block) (contact_stick finger2 block) (dynamic block)
  - (above step block)
  - (stableOn step block)
