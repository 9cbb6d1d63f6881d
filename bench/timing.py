"""Times whole processes."""
import os
import signal
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO

# A command is run again until it has had this many runs, or this many seconds.
MOST_RUNS = 20
ENOUGH_SECONDS = 2.5
STDOUT, STDERR = 1, 2


class Failure(Exception):
    """A command failed, or two answers differ."""


@dataclass(frozen=True)
class Command:
    words: tuple
    good_exits: tuple = (0,)
    label: str = ''
    # The same work for the build that `--baseline` names.
    baseline: 'Command' = None
    # The stream, if any, whose text goes into the cost.
    keeps: int = 0

    def plus(self, *words):
        return replace(self, words=self.words + words, baseline=self.baseline and self.baseline.plus(*words))

    def __str__(self):
        return self.label + ' '.join(word.name if isinstance(word, Path) else str(word) for word in self.words)


@dataclass(frozen=True)
class Cost:
    """What a command used. If it was stopped, these are lower bounds."""
    wall: float
    cpu: float
    peak_bytes: int
    stopped: bool
    baseline: 'Cost' = None
    code: int = 0
    kept: str = ''

    def seconds(self, by_cpu):
        return self.cpu if by_cpu else self.wall


def run(command, timeout, output=os.devnull):
    words = [str(word) for word in command.words]
    stopped = False

    def stop(*_):
        nonlocal stopped
        stopped = True
        with suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL)

    signal.signal(signal.SIGALRM, stop)
    with open(output, 'wb') as out, tempfile.TemporaryFile() as errors, tempfile.TemporaryFile() as printed:
        files = {STDOUT: printed if command.keeps == STDOUT else out, STDERR: errors}
        streams = [(os.POSIX_SPAWN_DUP2, file.fileno(), number) for number, file in files.items()]
        start = time.perf_counter()
        child = os.posix_spawn(words[0], words, os.environ, file_actions=streams)
        signal.setitimer(signal.ITIMER_REAL, timeout)
        _, status, usage = os.wait4(child, 0)
        wall = time.perf_counter() - start
        signal.setitimer(signal.ITIMER_REAL, 0)
        code = os.waitstatus_to_exitcode(status)
        if not stopped and code not in command.good_exits:
            raise Failure(f'`{command}` ended with {code}\n{contents(errors)}')
        kept = contents(files[command.keeps]) if command.keeps else ''
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == 'darwin' else 1024)
    return Cost(wall, usage.ru_utime + usage.ru_stime, peak_bytes, stopped, code=code, kept=kept)


def contents(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read().decode(errors='replace')


def fastest_runs(options, commands, rivals=(), most_runs=MOST_RUNS):
    """The fastest run of each command, then of each rival. They take turns, so load hits all alike.

    A command's baseline takes its turn right after it. Only the best rival counts, so one is stopped
    once it is well behind another.
    """
    runs = {each: [] for command in (*commands, *rivals) for each in (command, command.baseline) if each}
    for _ in range(most_runs):
        for command, costs in runs.items():
            if costs and (costs[-1].stopped or sum(cost.wall for cost in costs) > ENOUGH_SECONDS):
                continue
            timeouts = [options.timeout]
            if command in rivals:
                timeouts += [1.5 * cost.wall + 0.5 for rival in rivals for cost in runs[rival]]
            costs.append(run(command, min(timeouts)))
    best = {command: fastest(options, costs) for command, costs in runs.items()}
    for command, cost in best.items():
        note = 'stopped' if cost.stopped else f'best of {len(runs[command])}'
        print(f'{cost.wall:9.4f} s {cost.cpu:9.4f} s CPU {cost.peak_bytes / 1e6:6.0f} MB  {command} ({note})',
              file=sys.stderr)
    return [replace(best[command], baseline=best.get(command.baseline)) for command in (*commands, *rivals)]


def fastest(options, costs):
    return min(costs, key=lambda cost: (cost.stopped, cost.seconds(options.cpu)))


def total(costs):
    baselines = [cost.baseline for cost in costs]
    return Cost(sum(cost.wall for cost in costs), sum(cost.cpu for cost in costs),
                max(cost.peak_bytes for cost in costs), any(cost.stopped for cost in costs),
                total(baselines) if all(baselines) else None)
