# Outcomes of every type, with outputs, rival goals behind a shield, and a fallback.
name: outcomes
types: {outcomes: [lost, garbled, heard]}
energy: {capacity: 26, minimum: 2}
patience: 2
inputs: {call: "bool[2]", noise: -1..=0}
outputs: {boost: bool}
outcomes:
  reply: outcomes
  gain: -1..=1
  jam: bool[1]
state:
  heat: {type: 0..=2, init: 0}
every_step:
  energy: 3 + gain + noise - (if boost then 1 else 0)
  set:
    heat: max(heat - 1, 0)
actions:
  rest:
  send:
    params: {to: 0..=1}
    when: heat < 2
    energy: -5 - to - (if reply == garbled then 2 else 0)
    set:
      heat: heat + (if jam[0] then 2 else 1)
assume:
  - {name: calls are apart, always: "not (call[0] and call[1])"}
  - {name: a boost gets through, always: "boost and send -> reply != lost and gain >= send.to - 1"}
  - always: jam[0] -> noise < 0 or heat == 0
  - {if_infinitely_often: send(0), infinitely_often: send(0) and reply == heard}
guarantee:
  - always: send -> heat + (if jam[0] then 2 else 1) <= 2
  - {whenever: "call[0]", eventually: send(0) and reply == heard}
  - {whenever: "call[1]", eventually: send(1) and reply != lost}
fallback: {action: rest, outputs: {boost: false}}
