# Names that are macros or types in Arduino's core and in avr-libc.
name: INPUT
types:
  byte: [LOW, HIGH]
energy: {capacity: 12}
inputs:
  bit: byte
  round: 0..=1
  sq: bool
state:
  word: {type: byte, init: LOW}
  min: {type: 0..=1, init: 0}
  max: {type: bool, init: false}
every_step:
  set:
    word: if sq then HIGH else bit
    min: round
actions:
  OUTPUT: {energy: 2}
  abs:
    params: {constrain: byte, cli: bool}
    when: constrain == bit and cli == sq
    energy: -3
    set: {max: not cli}
  sei: {energy: -1}
  radians: {energy: -2}
  PI: {energy: -4}
fallback: OUTPUT
assume:
  # An AVR's copy of this name ends in the middle of a character.
  - name: the pin is low, or so they say ☂ at least
    always: not (bit == HIGH and sq and round == 1)
  - name: a pin that is high stays high☂☂
    always: not (word == HIGH and bit == LOW and round == 1)
guarantee:
  - infinitely_often: abs
