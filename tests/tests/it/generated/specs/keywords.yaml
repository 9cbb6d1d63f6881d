# Names that Rust, C or the generated code use themselves, and text that could pass for code.
name: loop
types:
  Result: [Ok, Err, union]
  Controller: [new, default]
  Option: [None, Some]
constants:
  CAPACITY: [1, 2]
  static: [0, 1]
energy:
  capacity: 9
  unit: "*/ \"J\" {{ unit }} ??/"
inputs:
  type: bool
  int: 0..=1
  self: Result
  inputs: bool
state:
  state: {type: [idle, struct], init: idle}
  phase: {type: Controller, init: new}
  crate: {type: Option, init: None}
  register: {type: 0..=1, init: 0}
  unused: {type: bool, init: false}
define:
  decide: type and inputs
  level: CAPACITY[int] + static[register]
  memory: self == Ok
  fn: decide or memory
  runtime: level + 1
every_step:
  energy: runtime
  set:
    state: if fn then struct else idle
    register: 1 - register
actions:
  step:
    params: {action: 1..=2, match: bool, super: Option, next_state: 0..=1}
    when: match == type and next_state == int
    energy: -4 * action
    set: {crate: super, unused: match}
  Self:
    set: {phase: default}
  kind: {energy: 1}
  Action: {when: unused}
assume:
  - name: "*/ it's \"quoted\",\nhas two lines, {{ braces }} {% raw %}, `ticks`, [a link] and ends in \\"
    always: not (type and self == Err)
  - name: step
    always: not (inputs and int == 1 and type)
  - name: step
    always: int <= 1
guarantee:
  - name: "```\n/* <b> \u202e \0 ??/"
    whenever: type
    eventually: step
