# Right: it never idles while a request waits.
energy: {capacity: 100}
inputs: {ask_a: bool, ask_b: bool, ask_c: bool, ask_d: bool, ask_e: bool}
every_step: {energy: 5}
actions: {idle: , a: {energy: -5}, b: {energy: -5}, c: {energy: -5}, d: {energy: -5}, e: {energy: -5}}
guarantee:
  - {whenever: ask_a, eventually: a, within: 7}
  - {whenever: ask_b, eventually: b, within: 7}
  - {whenever: ask_c, eventually: c, within: 7}
  - {whenever: ask_d, eventually: d, within: 7}
  - {whenever: ask_e, eventually: e, within: 7}
