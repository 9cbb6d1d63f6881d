# Names that are keywords or types in C++, and formulas that compilers find redundant.
name: next
types:
  this: [new, template]
energy: {capacity: 9}
inputs:
  class: bool
  uint8_t: 0..=3
  decltype: 0..=1
  next_this_t: this
  requires: this
state:
  wchar_t: {type: bool, init: false}
  next_state: {type: bool, init: false}
  static_cast: {type: 0..=1, init: 0}
every_step:
  set:
    wchar_t: class and (uint8_t != 1 or uint8_t != 2)
    next_state: uint8_t < 1 and uint8_t > 2
actions:
  int8_t:
    params: {int16_t: -1..=0, far: -300..=-299, co_await: -1..=0}
    when: int16_t == co_await and far == co_await - 299
    energy: 1
  concept:
    params: {char16_t: -1..=0}
    when: char16_t == -decltype
    energy: -2
    set: {static_cast: decltype}
guarantee:
  - whenever: next_this_t == requires
    eventually: concept
