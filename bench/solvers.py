"""How each solver is started, and how its answer is read. Runs that write answers are not timed."""
import json
import tempfile
from pathlib import Path

from timing import Command, Failure, run

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / 'examples'
RELEASED_EXAMPLES = ROOT / 'tests/release/examples'
OINK_SOLVERS = ('--zlk', '--tl', '--pp')
NO_CASES = 'skipped: no `--cases`'
# One of its limits, here at the default, picks the explicit engine in any build. Older ones have no `--engine`.
EXPLICIT = ('--max-states', 20_000_000)


def joulesmith(options, verb, path, flags, good_exits=(0,)):
    # An older build may not read today's examples, and has nothing to run for a new one.
    released = RELEASED_EXAMPLES / path.name if path.parent == EXAMPLES else path
    baseline = None
    if options.baseline and released.exists():
        baseline = Command((options.baseline, verb, released, *flags), good_exits, 'baseline ')
    return Command((Path(options.joulesmith), verb, path, *flags), good_exits, baseline=baseline)


def solve(options, path, *flags):
    # 1 says that the start is lost.
    return joulesmith(options, 'solve', path, flags, good_exits=(0, 1))


def synth(options, path, *flags):
    return joulesmith(options, 'synth', path, flags)


def oinks(options, path):
    return [Command((options.oink, solver, path)) for solver in OINK_SOLVERS]


def nfvi(options, path):
    return Command((options.nfvi, path))


def answer(options, command):
    """What `solve --json` prints."""
    return json.loads(written(options, command.plus('--json'), prints=True))


def edges(options, command):
    """The size of the game, and its size in the baseline or None."""
    return [each and answer(options, each)['edges'] for each in (command, command.baseline)]


def credits(options, command):
    """Each vertex's least winning level, or None."""
    return list(answer(options, command)['credits'].values())


def oink_credits(options, command, levels=1):
    """Oink's winners as credits, where each vertex of the game stands for `levels` of Oink's."""
    rows = written(options, command).splitlines()[1:]
    least = [None] * (len(rows) // levels)
    for row in reversed(rows):
        number, winner = row.rstrip(';').split()[:2]
        if winner == '0':
            vertex, level = divmod(int(number), levels)
            least[vertex] = level
    return least


def nfvi_credits(options, command):
    return [None if word == 'lost' else int(word) for word in written(options, command).split()]


def written(options, command, prints=False):
    """The text that a command prints, or writes to the file named last."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, 'answer')
        timeout = 3 * options.timeout
        cost = run(command, timeout, output=path) if prints else run(command.plus(path), timeout)
        if cost.stopped:
            raise Failure(f'`{command}` gave no answer in {timeout} s')
        return path.read_text()


def agree(work, ours, expected):
    if len(ours) != len(expected):
        raise Failure(f'{work}: {len(ours)} answers against {len(expected)}')
    for index, (first, second) in enumerate(zip(ours, expected)):
        if first != second:
            raise Failure(f'{work}: answer {index} is {first}, and should be {second}')
