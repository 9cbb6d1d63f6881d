"""The rows on the symbolic engine, and on the choice between the engines."""
from __future__ import annotations

import json
import os
import shutil
import subprocess
import tempfile
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, wraps
from pathlib import Path

from families import DEADLINES, REQUESTS, Spec, afresh
from peers import slugs_command, slugs_spec, slugs_verdict, spectra_command, spectra_verdict
from solvers import EXAMPLES, NO_CASES, agree, joulesmith, written
from table import Line, amounts, times
from timing import STDERR, STDOUT, Command, Cost, Failure, fastest, fastest_runs, run

Row = Callable[[Namespace], Iterator[Line]]

BAD_INPUT, LIMIT_PASSED = 2, 3
MOST_MEMORY = 10**9
MOST_FLASH = 16_000
# N for each family: small, large, and large under `--quick`.
SIZES = {'valves': (6, 100, 20), 'rooms': (5, 40, 10), 'channels': (4, 10, 5), 'overbooked': (4, 10, 5)}
SWEEPS = {'valves': (*range(2, 13), 30, 100), 'rooms': (*range(3, 13), 20, 40), 'channels': range(2, 11),
          'overbooked': range(3, 11), 'rovers': (*range(3, 13), 16), 'wires': range(2, 12), 'lamps': range(2, 13)}
# The largest N that the faster peer solved in a minute; see the method in bench/README.md.
PEER_SIZES = {'valves': 660, 'rooms': 104, 'channels': 13}
FIRMWARE = '''\
#include "valves.h"
static valves_controller controller;
void init(void) { valves_init(&controller); }
int step(const valves_inputs *inputs, valves_action *action) { return valves_step(&controller, inputs, action); }
'''


def needs_cases(row: Row) -> Row:
    @wraps(row)
    def guarded(options: Namespace) -> Iterator[Line]:
        return row(options) if options.cases else iter([Line(row.__name__.capitalize(), NO_CASES)])
    return guarded


@needs_cases
def scale(options: Namespace) -> Iterator[Line]:
    """`solve`, `size` and `synth` on large specs against the explicit engine on `rooms 10`, and with arrays"""
    unit = unit_of_time(options)
    yield times(options, 'Scale: T', unit, None, None, None)
    for spec in (large(options, family) for family in ('valves', 'rooms', 'channels', 'overbooked')):
        paths = spec.plain(options), spec.with_arrays(options)
        for verb, most in (('solve', 1), ('size', 5), ('synth', 5)):
            plain, arrays = fastest_runs(options, [on(options, verb, spec, path) for path in paths])
            check(spec, verb, plain)
            check(spec, verb, arrays, ' with arrays')
            yield times(options, f'Scale: `{verb}` on `{spec}`', plain, unit, 'T', most)
            if verb == 'solve' and not plain.stopped:
                before = plain.baseline.peak_bytes if plain.baseline and not plain.baseline.stopped else None
                yield amounts(f'Scale: peak memory of `solve` on `{spec}`', lambda peak: f'{peak / 1e6:.0f} MB',
                              plain.peak_bytes, before, '1 GB', plain.peak_bytes / MOST_MEMORY, 1)
            yield times(options, f'Scale: `{verb}` on `{spec}` with arrays', arrays, plain, 'without', 1.5)


@needs_cases
def doubling(options: Namespace) -> Iterator[Line]:
    """`solve` on `valves` and `rooms`, against half their size"""
    for family in ('valves', 'rooms'):
        n = large(options, family).n
        specs = [Spec(family, each) for each in (n // 2, n, 2 * n)]
        costs = fastest_runs(options, [on(options, 'solve', spec, spec.plain(options)) for spec in specs])
        for spec, cost in zip(specs, costs):
            check(spec, 'solve', cost)
        for spec, larger, smaller in zip(specs[1:], costs[1:], costs):
            yield times(options, f'Doubling: `solve` on `{spec}`', larger, smaller, 'half the size', 16)


@needs_cases
def choice(options: Namespace) -> Iterator[Line]:
    """the automatic choice of engine against the faster one, at the worst size of each sweep"""
    spare = 0.03 * unit_of_time(options).seconds(options.cpu)
    for name, specs in sweeps(options):
        for verb in ('solve', 'synth'):
            results = [(size, *against_engines(options, verb, path, flags)) for size, path, flags in specs]
            size, ours, best, engine = max(results, key=lambda result: (
                result[1].seconds(options.cpu) / (3 * result[2].seconds(options.cpu) + spare)))
            yield times(options, f'Choice: `{verb}` on {name}, worst at {size}', ours, best, engine, 3, spare)


def sweeps(options: Namespace) -> Iterator[tuple[str, list[tuple[int | str, Path, tuple[str, ...]]]]]:
    """Each runs from sizes that are listed at once to some that only one engine can do."""
    def some(sizes: Sequence[int]) -> Sequence[int]:
        return sizes[:len(sizes) // 2] if options.quick else sizes

    for family, sizes in SWEEPS.items():
        yield f'`{family}`', [(n, Spec(family, n).plain(options), ()) for n in some(sizes)]
    for name, template, sizes in (('requests', REQUESTS, range(2, 11)), ('deadlines', DEADLINES, (1, 2, 4, 8, 16))):
        paths = [afresh(options, f'{name} {n}.yaml', template.format(n=n)) for n in some(sizes)]
        yield f'`{name}`', [(n, path, ()) for n, path in zip(sizes, paths)]
    yield '`irrigation`', [(n, EXAMPLES / 'irrigation.yaml', ('--set', f'BEDS={n}')) for n in some((*range(2, 13), 24))]
    yield '`warehouse_robot`', [
        (n, EXAMPLES / 'warehouse_robot.yaml', ('--set', f'W={n}', '--set', f'H={n}', '--capacity', str(15 * n)))
        for n in some((8, 12, 16, 24, 32, 48, 64, 100))]
    yield 'the examples', [(f'`{path.stem}`', path, ()) for path in sorted(EXAMPLES.glob('*.yaml'))]


def unit_of_time(options: Namespace) -> Cost:
    """T: the explicit engine on `rooms 10`."""
    spec = Spec('rooms', 7 if options.quick else 10)
    [unit] = fastest_runs(options, [on(options, 'solve', spec, spec.plain(options), '--engine', 'explicit')])
    check(spec, 'solve', unit)
    return unit


@needs_cases
def flash(options: Namespace) -> Iterator[Line]:
    """the flash that `valves 100` takes in C on a Cortex-M0, if the ARM compiler is there"""
    spec = large(options, 'valves')
    work = f'Flash: `{spec}` in C on a Cortex-M0'
    gcc, size = arm_tool('gcc'), arm_tool('size')
    if not (gcc and size):
        yield Line(work, 'skipped: no `arm-none-eabi-gcc`')
        return
    for form, path in (('', spec.plain(options)), (', with arrays', spec.with_arrays(options))):
        command = on(options, 'synth', spec, path, '--lang', 'c')
        ours, before = (each and flash_bytes(options, each, gcc, size) for each in (command, command.baseline))
        yield amounts(work + form, '{:,} bytes'.format, ours, before, f'{MOST_FLASH:,} bytes', ours / MOST_FLASH, 1)


@needs_cases
def peers(options: Namespace) -> Iterator[Line]:
    """`solve` on `valves`, `rooms` and `channels`, against the faster of slugs and Spectra"""
    sizes = options.peer_sizes or [SIZES[family][0] if options.quick else n for family, n in PEER_SIZES.items()]
    for spec in map(Spec, PEER_SIZES, sizes):
        check_translations(options, Spec(spec.family, 4))
        rivals = peer_commands(options, spec)
        ours, *theirs = fastest_runs(options, [on(options, 'solve', spec, spec.plain(options))], [*rivals.values()])
        check(spec, 'solve', ours)
        for name, cost in zip(rivals, theirs):
            if not cost.stopped:
                agree(f'{name} on `{spec}`', [peer_verdict(name, cost)], [True])
        best = fastest(options, theirs) if theirs else None
        yield times(options, f'Peers: `solve` on `{spec}`', ours, best, best and [*rivals][theirs.index(best)], 0.1)


def large(options: Namespace, family: str) -> Spec:
    return Spec(family, SIZES[family][2 if options.quick else 1])


@cache
def has_engines(build: Path) -> bool:
    return b'--engine' in subprocess.run([build, 'solve', '--help'], capture_output=True).stdout


def command_for(options: Namespace, verb: str, path: Path, flags: tuple[str, ...], exits: tuple[int, ...]) -> Command:
    """Keeps the answer of the timed run, since some are too slow to repeat."""
    command = joulesmith(options, verb, path, flags, exits)
    if verb != 'synth':
        command = replace(command.plus('--json'), keeps=STDOUT)
    # A build with one engine would only run into its limits or the timeout.
    return command if options.baseline and has_engines(options.baseline) else replace(command, baseline=None)


def on(options: Namespace, verb: str, spec: Spec, path: Path, *flags: str) -> Command:
    """A command that fails unless it exits with the spec's known verdict."""
    return command_for(options, verb, path, flags, (1 if spec.credit is None else 0,))


def check(spec: Spec, verb: str, cost: Cost, form: str = '') -> None:
    """Compares the levels with the known ones. The exit code has shown the verdict."""
    if cost.stopped or verb == 'synth':
        return
    key, known = ('initial_credit', spec.credit) if verb == 'solve' else ('least_capacity', spec.least_capacity)
    agree(f'`{verb}` on `{spec}`{form}', [json.loads(cost.kept)[key]], [known])


def against_engines(options: Namespace, verb: str, path: Path, flags: tuple[str, ...]) -> tuple[Cost, Cost, str]:
    """The automatic choice, and the faster engine with its name."""
    automatic = replace(command_for(options, verb, path, flags, (0, 1)), baseline=None)
    # The symbolic engine takes neither a graph nor an unbounded battery.
    rivals = {engine: replace(automatic.plus('--engine', engine), good_exits=(0, 1, BAD_INPUT, LIMIT_PASSED))
              for engine in ('symbolic', 'explicit')}
    [ours] = fastest_runs(options, [automatic], most_runs=3)
    # An engine that is slower than the choice decides nothing.
    patience = Namespace(**{**vars(options), 'timeout': min(options.timeout, 1.5 * ours.wall + 0.2)})
    theirs = dict(zip(rivals, fastest_runs(patience, [*rivals.values()], most_runs=3)))
    # A refusal is no answer, however soon it comes.
    costs = {engine: cost for engine, cost in theirs.items() if cost.code not in (BAD_INPUT, LIMIT_PASSED)}
    answers = [json.loads(cost.kept)['initial_credit'] if verb == 'solve' else cost.code
               for cost in (ours, *costs.values()) if not cost.stopped]
    agree(str(automatic), answers, answers[:1] * len(answers))
    best = fastest(options, costs.values())
    return ours, best, next(engine for engine in costs if costs[engine] is best)


def arm_tool(name: str) -> str | None:
    """Looks on the PATH, then where scripts/cortex-m-tools unpacks the compiler."""
    caches = Path(os.environ.get('XDG_CACHE_HOME') or Path.home() / '.cache')
    tools = Path(os.environ.get('JOULESMITH_TOOLS') or caches / 'joulesmith/cortex-m')
    return shutil.which(f'arm-none-eabi-{name}') or shutil.which(f'arm-none-eabi-{name}', path=tools / 'wrappers')


def flash_bytes(options: Namespace, synth: Command, gcc: str, size: str) -> int:
    """Of `init` and `step`, linked so that the compiler's helpers for division and the like count too."""
    with tempfile.TemporaryDirectory() as folder:
        source, program = Path(folder, 'firmware.c'), Path(folder, 'firmware.elf')
        Path(folder, 'valves.h').write_text(written(options, synth, prints=True))
        source.write_text(FIRMWARE)
        flags = '-mcpu=cortex-m0 -mthumb -std=c99 -Os -ffreestanding -nostdlib -Wl,--entry=step'.split()
        written(options, Command((gcc, *flags, source, '-lgcc', '-o', program)), prints=True)
        text, data, *_ = written(options, Command((size, program)), prints=True).splitlines()[1].split()
    return int(text) + int(data)


def peer_commands(options: Namespace, spec: Spec, capacity: int | None = None) -> dict[str, Command]:
    """Spectra is the faster on large specs. It goes first, so that slugs is stopped once it is well behind."""
    commands = {}
    if options.spectra:
        program, *words = spectra_command(options.spectra, *spec, capacity)
        java = shutil.which(program)
        if not java:
            raise Failure(f'`--spectra` needs `{program}` on the PATH')
        commands['Spectra'] = Command((java, *words), keeps=STDOUT)
    if options.slugs:
        path = afresh(options, f'{spec}.slugsin', slugs_spec(*spec, capacity))
        commands['slugs'] = Command(tuple(slugs_command(options.slugs, path)), keeps=STDERR)
    return commands


def peer_verdict(name: str, cost: Cost) -> bool:
    try:
        return (slugs_verdict if name == 'slugs' else spectra_verdict)(cost.kept)
    except ValueError as error:
        raise Failure(f'{name}: {error}') from error


def check_translations(options: Namespace, spec: Spec) -> None:
    """A translation that asks too little is realizable too, so the peers must also find the least capacity."""
    least = spec.least_capacity or 0
    for capacity in range(max(0, least - 1), least + 1):
        for name, command in peer_commands(options, spec, capacity).items():
            verdict = peer_verdict(name, run(command, options.timeout))
            agree(f'{name} on `{spec}` at capacity {capacity}', [verdict], [capacity == least])
