description: A ball that falls cannot meet a goal beside its path.
objects:
  ball: {sphere: 0.05, position: [0, 0, 1]}
  goal: {sphere: 0.05, position: [1, 0, 0.5], ghost: true}
initially: (dynamic ball)
skeleton:
  - {do: (positionEq ball goal), duration: 0.3, steps: 3}
