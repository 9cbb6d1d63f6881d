# Every integer type, and a counter of 64 bits.
energy: {capacity: 50000000000}
inputs:
  tiny: -128..=-127
  short: -32768..=-32767
state:
  byte: {type: 254..=255, init: 255}
  half: {type: 65534..=65535, init: 65535}
  word: {type: 4294967294..=4294967295, init: 4294967295}
  low_byte: {type: -128..=-127, init: -128}
  low_half: {type: -32768..=-32767, init: -32768}
  low_word: {type: -2147483648..=-2147483647, init: -2147483648}
  long: {type: -5000000001..=-5000000000, init: -5000000000}
every_step:
  set:
    byte: 255 - half % 2
    half: 65535 - word % 2
    word: 4294967295 - long % 2
    low_byte: tiny
    low_half: short
    low_word: -2147483648 + low_half % 2
    long: -5000000000 - low_byte % 2
actions:
  charge: {energy: byte - low_word}
  spend: {energy: long * 2}
guarantee:
  - infinitely_often: spend
