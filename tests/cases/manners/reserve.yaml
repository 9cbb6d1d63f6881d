# Right: it works one step in six, and the level stays at 800 or above.
energy: {capacity: 1000, initial: 1000, reserve: 800}
actions:
  charge: {energy: 1}
  work: {energy: -5}
guarantee:
  - infinitely_often: work
