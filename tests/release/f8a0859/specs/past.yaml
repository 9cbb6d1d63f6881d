# Memory that the spec does not declare.
name: past
types: {sky: [dull, bright]}
energy: {capacity: 25}
inputs: {sky: sky, demand: bool, load: -2..=2}
every_step:
  energy: 3 + prev(prev(load, 0), 2) + (if prev(sky, bright) == sky then 1 else 0)
actions:
  rest:
  burn:
    params: {power: 1..=2}
    energy: -power - prev(if burn then burn.power else 0, 1)
assume:
  - {whenever: demand or burn(2), then: not demand, during: 3}
  - whenever: load < 0
    then: load >= 0
    until: demand and prev(rest, true)
guarantee:
  - whenever: burn and not prev(burn, false)
    then: burn
    during: 1
  - {whenever: demand, then: not burn(2), until: load == 2}
  - {whenever: demand, eventually: burn}
fallback: rest
