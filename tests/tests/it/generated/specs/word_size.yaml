# Values, products and levels that pass 16 bits, and lists of every width.
constants:
  SHORT: [-32768, 32767]
  HALF: [65535, 32768]
  WORD: [-2147483648, 65536]
  LONG: [-4294967297, 4294967296]
energy: {capacity: 65535}
inputs:
  near: 32767..=32768
  byte: 254..=255
  side: 0..=1
state:
  half: {type: 0..=65535, init: 65535}
  product: {type: -2147483648..=2147483647, init: 0}
  long: {type: -5000000000..=5000000000, init: 0}
every_step:
  set:
    half: if side == 0 then near else HALF[byte - 254]
    product: if near > 32767 then byte * byte * 200 else near * SHORT[side]
    long: LONG[side] + WORD[1 - side] / 4
actions:
  charge:
    energy: byte * 128
  spend:
    params: {much: 40000..=40001, sign: -1..=0}
    when: much - 40000 == side and sign == 254 - byte
    energy: -much
  keep:
    params: {debt: -40000..=-39999}
    when: debt + 40000 == side
fallback: charge
guarantee:
  - infinitely_often: spend
  - infinitely_often: keep
