# Names that generated code has to respell.
types:
  state: [on, off]
inputs:
  type: bool
  self: bool
  int: bool
  été: state
actions:
  go_on: {when: type or self or int or été == on}
  stay:
