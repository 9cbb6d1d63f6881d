# Right: while the door stays shut, the hall is still cleaned.
inputs: {door_open: bool}
actions:
  idle:
  clean_study: {when: door_open}
  clean_hall:
assume:
  - infinitely_often: door_open
guarantee:
  - infinitely_often: clean_study
  - infinitely_often: clean_hall
