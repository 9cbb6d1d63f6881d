"""The rows on the symbolic engine, and on the choice between the engines."""
from __future__ import annotations

import json
import os
import shutil
import subprocess
import tempfile
from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, wraps
from pathlib import Path

from families import Spec, afresh
from peers import slugs_command, slugs_spec, slugs_verdict, spectra_command, spectra_verdict
from solvers import EXAMPLES, NO_CASES, agree, joulesmith, written
from table import Line, amounts, times
from timing import STDERR, STDOUT, Command, Cost, Failure, fastest, fastest_runs, run

Row = Callable[[Namespace], Iterator[Line]]

LIMIT_PASSED = 3
MOST_MEMORY = 10**9
MOST_FLASH = 16_000
# N for each family: small, large, and large under `--quick`.
SIZES = {'valves': (6, 100, 20), 'rooms': (5, 40, 10), 'channels': (4, 10, 5), 'overbooked': (4, 10, 5),
         'rovers': (4, 12, 6)}
# The largest N that the faster peer solved in a minute; see the method in docs/performance.md.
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
    yardstick = Spec('rooms', 7 if options.quick else 10)
    [unit] = fastest_runs(options, [on(options, 'solve', yardstick, yardstick.plain(options), '--engine', 'explicit')])
    check(yardstick, 'solve', unit)
    yield times(options, f'Scale: T, the explicit engine on `{yardstick}`', unit, None, None, None)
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
    """the automatic choice of engine against the better one, on the five families and the examples"""
    for family, (small, _, _) in SIZES.items():
        for spec in (Spec(family, small), large(options, family)):
            yield against_engines(options, str(spec), spec.plain(options))
    for path in sorted(EXAMPLES.glob('*.yaml')):
        yield against_engines(options, path.stem, path)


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


def against_engines(options: Namespace, name: str, path: Path) -> Line:
    automatic = command_for(options, 'solve', path, (), (0, 1))
    trial = run(automatic, options.timeout)
    told = {} if trial.stopped else json.loads(trial.kept)
    # The chosen engine goes first, so that the other is stopped once it is well behind.
    engines = sorted(('symbolic', 'explicit'), key=lambda engine: engine != told.get('engine'))
    # The symbolic engine takes neither a listed game, whose answer has every state's credit, nor an unbounded battery.
    if told and ('credits' in told or told['capacity'] is None):
        engines = ['explicit']
    rivals = [replace(automatic.plus('--engine', engine), good_exits=(0, 1, LIMIT_PASSED), baseline=None)
              for engine in engines]
    ours, *theirs = fastest_runs(options, [automatic], rivals)
    # A refusal is no answer, however soon it comes.
    costs = {engine: cost for engine, cost in zip(engines, theirs) if cost.code != LIMIT_PASSED}
    work = f'Choice: `solve` on `{name}`' + (f', {told["engine"]}' if told else '')
    if not costs:
        raise Failure(f'{work}: both engines pass a limit')
    levels = [json.loads(cost.kept)['initial_credit'] for cost in (ours, *costs.values()) if not cost.stopped]
    agree(work, levels, levels[:1] * len(levels))
    best = fastest(options, costs.values())
    return times(options, work, ours, best, next(each for each in costs if costs[each] is best), 2, spare_seconds=0.1)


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
