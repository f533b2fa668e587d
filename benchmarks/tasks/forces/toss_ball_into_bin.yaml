description: Throw a ball into a bin that stands out of reach.
physics: real
robots:
  arm: {model: panda, hand: franka, fingers: moving, start: [0, -0.7853981634, 0, -2.3561944902, 0, 1.5707963268, 0.7853981634], position: [0, 0, 0.75]}
objects:
  table: {box: [1, 1.2, 0.04], position: [0.35, 0, 0.73]}
  ball: {sphere: 0.03, position: [0.45, 0.1, 0.78], mass: 0.06, inertia: [0.000021600, 0.000021600, 0.000021600]}
  bin: {box: [0.3, 0.3, 0.01], position: [1.3, 0, 0.505]}
  bin_near: {box: [0.01, 0.3, 0.15], position: [-0.145, 0, 0.08], parent: bin}
  bin_far: {box: [0.01, 0.3, 0.15], position: [0.145, 0, 0.08], parent: bin}
  bin_left: {box: [0.3, 0.01, 0.15], position: [0, 0.145, 0.08], parent: bin}
  bin_right: {box: [0.3, 0.01, 0.15], position: [0, -0.145, 0.08], parent: bin}
skeleton:
  - (oppose finger1 finger2 ball) (stable gripper ball)
  - {do: (dynamic ball), duration: 2, steps: 40}
  - {do: (touch bin ball) (above bin ball), duration: 0.5}
