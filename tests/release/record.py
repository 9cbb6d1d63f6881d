#!/usr/bin/env python3
"""Writes the data in this folder. Its argument is a checkout of 140b951 with a release build."""
import itertools
import json
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
CHECKOUT = Path(sys.argv[1]).resolve()
STEPS = 48
# Between them they call everything in the runtime.
KEPT_AS_CODE = ('heater', 'sensor_node', 'wide')
SHOWN_TO_TEMPLATES = ('heater', 'steady')


def output(*words, text=None, folder=HERE):
    words = list(map(str, words))
    return subprocess.run(words, input=text, cwd=folder, text=True, capture_output=True, check=True).stdout


def synth(*words, text=None):
    return output(CHECKOUT / 'target/release/joulesmith', 'synth', *words, text=text)


def subjects():
    """Each subject's name, the arguments of `synth`, and all its inputs."""
    for line in (HERE / 'subjects.tsv').read_text().splitlines()[1:]:
        spec, average, ranges = line.split('\t')
        ranges = [range(int(low), int(high) + 1) for low, high in re.findall(r'(\S+)\.\.=(\S+)', ranges)]
        flags = [] if average == '-' else [f'--mean-payoff={average}']
        yield Path(spec).stem, [spec, *flags], list(itertools.product(*ranges))


def constant(code, name):
    return re.search(rf'pub const {name}: \w+ = (\w+);', code)[1]


def compile_driver(folder, codes):
    for name, code in codes.items():
        (folder / f'{name}.rs').write_text(code)
    listed = ''.join(f'{name} opens with {name}::Controller::restore;' for name in codes)
    (folder / 'main.rs').write_text((HERE / 'programs/driver.rs').read_text() + f'subjects! {{ {listed} }}')
    output('rustc', '--edition=2024', '--crate-type=rlib', '--crate-name=joulesmith_runtime',
           CHECKOUT / 'runtime/src/lib.rs', folder=folder)
    output('rustc', '--edition=2021', 'main.rs', '--extern=joulesmith_runtime=libjoulesmith_runtime.rlib', folder=folder)


def run(driver, name, level, inputs):
    """The lines of one run. Drawn inputs that break an assumption are left out."""
    draw = random.Random(f'{name} {level}')
    drawn = [' '.join(map(str, draw.choice(inputs))) for _ in range(20 * STEPS)]
    calls = [f'n 1 {level}', *(f's {len(inputs[0])} {it}' for it in drawn)]
    answers = output(driver, name, text=''.join(f'{call}\nw 0\n' for call in calls)).splitlines()
    rows = zip(['', *drawn], answers[::2], answers[1::2])
    return ['\t'.join(row) + '\n' for row in rows if row[1] != 'unlawful'][:STEPS + 1]


def case_fingerprints():
    for cases in ('models', 'graphs'):
        for number, line in enumerate((HERE / f'../cases/{cases}.jsonl').read_text().splitlines(), 1):
            case = json.loads(line)
            for capacity in ['-', case['capacity']] if cases == 'graphs' else ['-']:
                flags = [] if capacity == '-' else ['--capacity', capacity]
                try:
                    code = synth('-', *flags, text=case['spec'])
                except subprocess.CalledProcessError as error:
                    assert error.returncode == 1, error.stderr
                    continue
                yield f'{cases}:{number}', capacity, constant(code, 'FINGERPRINT')


def main(folder):
    codes = {name: synth(*words) for name, words, _ in subjects()}
    compile_driver(folder, codes)
    for name, words, inputs in subjects():
        levels = sorted({int(constant(codes[name], it)) for it in ('LEAST_INITIAL_LEVEL', 'MAX_LEVEL')})
        lines = [line for level in levels for line in run(folder / 'main', name, level, inputs)]
        (HERE / f'runs/{name}.tsv').write_text('inputs\taction\tvariables\tlevel\tsaved\n' + ''.join(lines))
        if name in KEPT_AS_CODE:
            (HERE / f'generated/{name}.rs.txt').write_text(codes[name])

    for language in ('rust', 'c'):
        texts = [synth(*words, '--lang', language, '--templates', 'templates/context')
                 for name, words, _ in subjects() if name in SHOWN_TO_TEMPLATES]
        lines = re.findall(r'^/// (\S+ =.*|\S+ ~)', ''.join(texts), re.MULTILINE)
        (HERE / f'generated/context.{language}.txt').write_text(''.join(f'{it.strip()}\n' for it in dict.fromkeys(lines)))

    rows = [(name, '-', constant(code, 'FINGERPRINT')) for name, code in codes.items()]
    lines = [f'{spec}\t{capacity}\t{value[2:]}\n' for spec, capacity, value in [*rows, *case_fingerprints()]]
    (HERE / 'fingerprints.tsv').write_text('spec\tcapacity\tfingerprint\n' + ''.join(lines))


with tempfile.TemporaryDirectory() as temporary:
    main(Path(temporary))
