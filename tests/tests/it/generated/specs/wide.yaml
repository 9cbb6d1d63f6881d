# Levels and values that need 64 bits, and the ends of the narrower types.
energy: {capacity: 50000000000}
inputs:
  tiny: -128..=-127
  short: -32768..=-32767
  word: -2147483648..=-2147483647
state:
  least: {type: -9223372036854775807 - 1..=-9223372036854775807, init: -9223372036854775807 - 1}
  most: {type: 4294967294..=4294967295, init: 4294967295}
every_step:
  set:
    least: -9223372036854775807 - word % 2
    most: 4294967295 - (-word / -1) % 2
actions:
  charge:
    energy: abs(word) + short * tiny
  spend:
    energy: word * 9
guarantee:
  - infinitely_often: spend
