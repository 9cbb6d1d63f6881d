# Right: the siren sounds in the alarm's own step.
energy: {capacity: 100}
inputs: {alarm: bool}
every_step: {energy: 5}
actions: {idle: , siren: {energy: -1}}
guarantee:
  - {whenever: alarm, eventually: siren, within: 10}
