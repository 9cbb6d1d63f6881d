"""The lines of the benchmark's table."""
from dataclasses import astuple, dataclass

HEADINGS = ('Work', 'Joulesmith', 'Compared with', 'Ratio', 'Target', 'Met')
BASELINE_HEADINGS = ('Baseline', 'Ratio to baseline')
FAILED = 'FAILED'


@dataclass
class Line:
    work: str
    ours: str = ''
    other: str = ''
    ratio: str = ''
    target: str = ''
    verdict: str = ''
    baseline: str = ''
    to_baseline: str = ''


def times(options, work, ours, other, other_name, most, spare_seconds=0):
    """Our time over another, which should be at most `most` if there is a target. `other` is None without the peer."""
    line = Line(work, duration(options, ours), target=f'≤ {figure(most)}' if most else '')
    if spare_seconds:
        line.target += f', plus {figure(spare_seconds)} s'
    if ours.baseline:
        line.baseline, line.to_baseline = duration(options, ours.baseline), time_ratio(options, ours, ours.baseline)
    if other is None:
        return line
    line.other = f'{duration(options, other)}, {other_name}'
    line.ratio = time_ratio(options, ours, other)
    if not most:
        return line
    if ours.seconds(options.cpu) <= most * other.seconds(options.cpu) + spare_seconds:
        line.verdict = 'not known' if ours.stopped else 'yes'
    else:
        line.verdict = 'not known' if other.stopped else 'no'
    return line


def time_ratio(options, ours, other):
    if ours.stopped and other.stopped:
        return ''
    bound = '> ' if ours.stopped else '< ' if other.stopped else ''
    return bound + figure(ours.seconds(options.cpu) / other.seconds(options.cpu))


def amounts(work, show, ours, baseline, other, ratio, most):
    """`show` words the amounts `ours` and `baseline`, which is None without a baseline."""
    line = Line(work, show(ours), other, figure(ratio), f'≤ {figure(most)}', 'yes' if ratio <= most else 'no')
    if baseline:
        line.baseline, line.to_baseline = show(baseline), figure(ours / baseline)
    return line


def figure(value):
    return f'{value:.0f}' if value >= 100 else f'{value:.3g}'


def duration(options, cost):
    seconds = cost.seconds(options.cpu)
    text = f'{figure(seconds)} s' if seconds >= 1 else f'{figure(1000 * seconds)} ms'
    return f'> {text}' if cost.stopped else text


def markdown(options, lines):
    headings = HEADINGS + (BASELINE_HEADINGS if options.baseline else ())
    rows = [headings, ['---'] * len(headings), *(astuple(line)[:len(headings)] for line in lines)]
    return '\n'.join(f'| {" | ".join(row)} |' for row in rows)
