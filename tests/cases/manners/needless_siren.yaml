# Right: no siren unless an alarm is waiting, whichever action is listed first.
inputs: {alarm: bool}
actions: {siren: , idle: }
guarantee:
  - {whenever: alarm, eventually: siren, within: 10}
