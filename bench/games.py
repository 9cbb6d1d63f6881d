#!/usr/bin/env python3
"""The benchmark's inputs, as lines of text. Run alone, it prints a random game.

usage: bench/games.py VERTICES PRIORITIES MAX_WEIGHT SEED
"""
import os
import random
import sys
from typing import NamedTuple


class RandomGame(NamedTuple):
    """A bipartite game with two edges a vertex. The controller owns the even vertices."""
    vertices: int
    priorities: int
    heaviest: int
    seed: int

    def __str__(self):
        return 'random ' + ' '.join(map(str, self))

    def draw(self):
        """Yields each vertex with its priority and its (target, weight) pairs."""
        rng = random.Random(self.seed)
        for vertex in range(self.vertices):
            targets = rng.sample(range(1 - vertex % 2, self.vertices, 2), 2)
            edges = [(to, self.heaviest and rng.randint(-self.heaviest, self.heaviest)) for to in targets]
            yield vertex, rng.randrange(self.priorities), edges

    def pgsolver(self):
        yield f'parity {self.vertices - 1};\n'
        for vertex, priority, edges in self.draw():
            successors = ','.join(f'{to}:{weight}' if self.heaviest else str(to) for to, weight in edges)
            yield f'{vertex} {priority} {vertex % 2} {successors};\n'

    def costs(self):
        """For fast value iteration, where player 1 keeps the energy and weights are costs."""
        yield f'energy {self.vertices}\n'
        for vertex, _, edges in self.draw():
            successors = ','.join(f'{to} {-weight}' for to, weight in edges)
            yield f'{vertex} {1 - vertex % 2} {successors}\n'

    def product(self, capacity):
        """The parity game on (vertex, level), in that order. Its last vertex is the flat battery."""
        levels = capacity + 1
        flat = self.vertices * levels
        yield f'parity {flat};\n'
        for vertex, priority, edges in self.draw():
            columns = [
                [to * levels + min(after, capacity) if after >= 0 else flat for after in range(weight, weight + levels)]
                for to, weight in edges
            ]
            for number, (first, second) in enumerate(zip(*columns), vertex * levels):
                successors = first if first == second else f'{first},{second}'
                yield f'{number} {priority} {vertex % 2} {successors};\n'
        yield f'{flat} 1 0 {flat};\n'


def figure1(states, weight):
    """Figure 1 of Chatterjee and Doyen: the goal and the only charger at the two ends of a path."""
    yield 'game:\n  initial: q0\n  states:\n'
    for state in range(states):
        edges = [f'{{to: q{to}, weight: {-weight}}}' for to in (state - 1, state + 1) if 0 <= to < states]
        if state == states - 1:
            edges.append(f'{{to: q{state}, weight: 1}}')
        yield f'    q{state}: {{owner: controller, priority: {min(state, 1)}, edges: [{", ".join(edges)}]}}\n'


def switchboard(actions, inputs_each):
    """A model in which each action is allowed when all of its own inputs are true."""
    inputs = [[f'ready_{action}_{index}' for index in range(inputs_each)] for action in range(actions)]
    yield 'energy: {capacity: 100}\ninputs:\n'
    yield from (f'  {name}: bool\n' for names in inputs for name in names)
    yield f'state:\n  last: {{type: 0..={actions}, init: 0}}\n'
    yield 'actions:\n  rest: {energy: 1, set: {last: 0}}\n'
    for number, names in enumerate(inputs, 1):
        yield f'  serve_{number}: {{when: {" and ".join(names)}, energy: {-number}, set: {{last: {number}}}}}\n'
    yield 'guarantee:\n  - infinitely_often: last == 0\n'


def stored(options, name, lines):
    """The path of a generated file. An interrupted run leaves no half of one."""
    path = options.games / name.replace(' ', '_')
    if not path.exists():
        partial = path.with_suffix(f'.{os.getpid()}')
        with open(partial, 'w') as file:
            file.writelines(lines)
        partial.replace(path)
    return path


if __name__ == '__main__':
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    sys.stdout.writelines(RandomGame(*map(int, sys.argv[1:])).pgsolver())
