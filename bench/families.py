"""Specs of any size: the families that `scale/family` under `--cases` prints, and the same with arrays."""
from __future__ import annotations

import sys
from argparse import Namespace
from pathlib import Path
from typing import NamedTuple

from games import stored
from solvers import written
from timing import Command, Failure

VALVES = '''\
constants:
  COST: {costs}
types:
  valve: 0..={last}
energy: {{capacity: 200}}
inputs:
  sunny: bool
  ask: bool[valve]
every_step:
  energy: if sunny then 3 else 0
actions:
  wait:
  open:
    params: {{which: valve}}
    energy: -COST[which]
assume:
  - infinitely_often: sunny
guarantee:
  - for: i in valve
    whenever: ask[i]
    eventually: open(i)
'''

ROOMS = '''\
types:
  room: 0..={last}
energy:
  capacity: 4 * {n}
inputs:
  mess: 0..={n}
state:
  at: {{type: room, init: 0}}
  dirty: {{type: "bool[room]", init: false}}
every_step:
  set:
    dirty[i in room]: mess == i or (dirty[i] and not (clean and at == i))
actions:
  charge: {{when: at == 0, energy: 5}}
  left: {{when: at > 0, energy: -1, set: {{at: at - 1}}}}
  right: {{when: at < {last}, energy: -1, set: {{at: at + 1}}}}
  clean: {{energy: -2}}
guarantee:
  - for: i in room
    whenever: dirty[i]
    eventually: clean and at == i
'''

CHANNELS = '''\
types:
  channel: 0..={last}
energy: {{capacity: 100}}
inputs:
  ask: bool[channel]
every_step:
  energy: 5
actions:
  wait:
  serve:
    params: {{which: channel}}
    energy: -5
guarantee:
  - for: i in channel
    whenever: ask[i]
    eventually: serve(i)
    within: {within}
'''

REQUESTS = '''\
energy: {{capacity: 20}}
inputs:
  ask: bool[{n}]
outputs:
  grant: bool[{n}]
every_step:
  energy: 2 - count(i in 0..={n} - 1, grant[i])
guarantee:
  - for: i in 0..={n} - 1
    whenever: ask[i]
    eventually: grant[i]
'''

DEADLINES = '''\
period: 1 min
energy: {{capacity: 200}}
inputs:
  sunny: bool
every_step:
  energy: if sunny then 3 else 1
actions:
  sleep:
  measure: {{energy: -10}}
  upload: {{energy: -30}}
guarantee:
  - {{whenever: true, eventually: measure, within: {n} h}}
  - {{whenever: true, eventually: upload, within: {n} * 270 min}}
'''


class Spec(NamedTuple):
    family: str
    n: int

    def __str__(self) -> str:
        return f'{self.family} {self.n}'

    @property
    def credit(self) -> int | None:
        """The initial credit at the spec's own capacity, or None if it is unrealizable."""
        return None if self.family == 'overbooked' else 0

    @property
    def least_capacity(self) -> int | None:
        """By the reasons in the families' README, which gives none for `rovers`."""
        return {'valves': max(self.costs) - 3, 'rooms': 2 * self.n, 'channels': 0, 'overbooked': None}[self.family]

    @property
    def costs(self) -> list[int]:
        return [4 + i * 5 % 23 for i in range(self.n)]

    def plain(self, options: Namespace) -> Path:
        script = options.cases / 'scale/family'
        if not script.exists():
            raise Failure(f'{options.cases} holds no scale/family')
        return afresh(options, f'{self}.yaml', written(options, Command((sys.executable, script, *self)), prints=True))

    def with_arrays(self, options: Namespace) -> Path:
        template = {'valves': VALVES, 'rooms': ROOMS, 'channels': CHANNELS, 'overbooked': CHANNELS}[self.family]
        within = self.n - 2 if self.family == 'overbooked' else self.n + 1
        body = template.format(n=self.n, last=self.n - 1, costs=self.costs, within=within)
        return afresh(options, f'{self} arrays.yaml', f'name: {self.family}\n{body}')


def afresh(options: Namespace, name: str, text: str) -> Path:
    """These files are quick to make, so none is kept from an earlier run, whose generator may differ."""
    (options.games / name.replace(' ', '_')).unlink(missing_ok=True)
    return stored(options, name, [text])
