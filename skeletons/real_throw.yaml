description: Pick up a ball and throw it off the table and a wall at a target, with a Franka Hand under real physics.
# As in the paper, the bounces have no friction: one that spins the ball is too uncertain to aim through.
physics: real
robots:
  panda: {model: panda, hand: franka, position: [0, 0, 0.65]}
objects:
  table: {box: [2.2, 1.6, 0.3], position: [0.8, 0, 0.5]}
  wall: {box: [1.2, 0.1, 0.8], position: [1.3, -0.55, 1.05]}
  target: {box: [0.04, 0.3, 0.3], position: [1.6, -0.3, 0.8]}
  ball: {sphere: 0.03, position: [0.45, 0.25, 0.68], mass: 0.1}
timing: {steps_per_phase: 10, phase_duration: 0.2}
skeleton:
  - {do: (stable gripper ball), duration: 2, steps: 20}
  - {do: (dynamic ball), duration: 2, steps: 40}
  - {do: (bounce ball table elasticity=0.9 friction=0), duration: 0.4, steps: 20}
  - (bounce ball wall elasticity=0.9 friction=0)
  - (touch target ball)
