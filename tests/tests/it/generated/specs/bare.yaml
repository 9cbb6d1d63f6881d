# No inputs, no variables, no energy and one action.
actions:
  idle:
