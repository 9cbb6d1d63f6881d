name: pump
constants: {PAY: 1, COST: 6, DEADLINE: 3}
energy: {capacity: 20}
inputs: {sun: bool, ask: bool}
state:
  dark: {type: bool, init: false}
every_step:
  energy: if sun then 5 else -1
  set: {dark: not sun}
actions:
  rest:
  pump: {energy: -COST}
  report: {energy: -1}
assume:
  - {name: the sun returns, always: dark -> sun}
guarantee:
  - {whenever: ask, eventually: pump, within: DEADLINE}
  - infinitely_often: report
reward:
  water: if pump then PAY else 0
fallback: rest
