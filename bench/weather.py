"""The row for recorded sunlight."""
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from engines import needs_cases, unit_of_time
from games import stored
from solvers import joulesmith
from table import Line, amounts, times
from timing import Command, fastest_runs

# Fourteen years of hours, and twice the least capacity for its first seven.
SITE, CAPACITY = '726930', 15476
MOST_BYTES = 300_000_000


def spec(options: Namespace, rounds: int) -> Path:
    """The solar node, on a recording that repeats the site's so often."""
    header, *rows = (options.cases / f'weather/sites/{SITE}.csv').read_text().splitlines(keepends=True)
    recording = stored(options, f'site {rounds}.csv', [header, *rows * rounds])
    text = (options.cases / 'weather/field_node.yaml').read_text()
    return stored(options, f'field_node {rounds}.yaml', [text.replace('site.csv', recording.name)])


@needs_cases
def weather(options: Namespace) -> Iterator[Line]:
    """`size` and `synth` on 14 years of recorded hours, against T and against ten times the rows"""
    unit, paths = unit_of_time(options), [spec(options, rounds) for rounds in (1, 10)]
    for verb, flags, most in (('size', (), 0.2), ('synth', ('--capacity', CAPACITY), 1)):
        # An older build has no `harvest`.
        commands = [Command(joulesmith(options, verb, path, flags).words) for path in paths]
        usual, longer = fastest_runs(options, commands)
        work = f'Weather: `{verb}` on `field_node`'
        yield times(options, f'{work}, 14 years', usual, unit, 'T', most)
        yield amounts(f'{work}, peak memory', lambda peak: f'{peak / 1e6:.0f} MB', usual.peak_bytes, None, '300 MB',
                      usual.peak_bytes / MOST_BYTES, 1)
        yield times(options, f'{work}, 140 years', longer, usual, '14 years', 12)
