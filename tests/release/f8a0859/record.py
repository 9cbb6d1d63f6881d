#!/usr/bin/env python3
"""Writes `runs` and `generated`. Its argument is a checkout of f8a0859 with a release build."""
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
CHECKOUT = Path(sys.argv[1]).resolve()
STEPS = 60
# Between them they call everything in the runtime.
KEPT_AS_CODE = ('outcomes', 'sensor_node')
# The numbers of the calls, as in driver/subject.rs.
STEP, WITH_ENERGY, STEP_ANYWAY, OBSERVE_ANYWAY = 0, 2, 8, 10


def output(*words: object, text: str | None = None, folder: Path = HERE) -> str:
    command = list(map(str, words))
    return subprocess.run(command, input=text, cwd=folder, text=True, capture_output=True, check=True).stdout


def call(number: int, ranges: str, draw: random.Random) -> str:
    """`ranges` is like `0..=1*3 -1..=0`, where the first stands three times."""
    values = [draw.randint(int(low), int(high))
              for low, high, count in re.findall(r'(-?\d+)\.\.=(-?\d+)\*?(\d*)', ranges) for _ in range(int(count or 1))]
    return ' '.join(map(str, [number, len(values), *values]))


def record(folder: Path, name: str, shield: str, budget: str, inputs: str, outcomes: str) -> None:
    flags = ['--shield'] * (shield == 'yes') + ['--max-table-bytes', budget] * (budget != '-')
    code = output(CHECKOUT / 'target/release/joulesmith', 'synth', f'specs/{name}.yaml', '--templates', 'driver', *flags)
    if name in KEPT_AS_CODE:
        (HERE / f'generated/{name}.rs.txt').write_text(code)
    (folder / 'subject.rs').write_text(code)
    driver = ''.join((HERE / 'driver' / file).read_text() for file in ('subject.rs', 'driver.rs'))
    (folder / 'main.rs').write_text(driver + 'mod subject; fn main() { drive::<subject::Controller>() }')
    output('rustc', '--edition=2021', 'main.rs', '--extern=joulesmith_runtime=libjoulesmith_runtime.rlib', folder=folder)

    draw, calls = random.Random(name), []
    for step in range(STEPS):
        calls += [f'{WITH_ENERGY} 1 -1'] * (step == STEPS // 2)
        calls.append(call(STEP_ANYWAY if 'fn step_anyway(&mut self, mut' in code else STEP, inputs, draw))
        calls += [call(OBSERVE_ANYWAY, outcomes, draw)] * (outcomes != '-')
    answers = output(folder / 'main', text='\n'.join(calls) + '\n').splitlines()
    (HERE / f'runs/{name}.tsv').write_text('call\tanswer\n' + ''.join(f'{a}\t{b}\n' for a, b in zip(calls, answers)))


with tempfile.TemporaryDirectory() as temporary:
    output('rustc', '--edition=2024', '--crate-type=rlib', '--crate-name=joulesmith_runtime',
           CHECKOUT / 'runtime/src/lib.rs', folder=Path(temporary))
    for line in (HERE / 'subjects.tsv').read_text().splitlines()[1:]:
        record(Path(temporary), *line.split('\t'))
