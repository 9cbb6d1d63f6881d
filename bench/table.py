"""The lines of the benchmark's table."""
from dataclasses import astuple, dataclass

HEADINGS = ('Work', 'Joulesmith', 'Compared with', 'Ratio', 'Target', 'Met')
FAILED = 'FAILED'


@dataclass
class Line:
    work: str
    ours: str = ''
    other: str = ''
    ratio: str = ''
    target: str = ''
    verdict: str = ''


def times(options, work, ours, other, other_name, most):
    """Our time over another, which should be at most `most`. `other` is None without the peer."""
    line = Line(work, duration(options, ours), target=f'≤ {figure(most)}')
    if other is None:
        return line
    line.other = f'{duration(options, other)}, {other_name}'
    ratio = ours.seconds(options.cpu) / other.seconds(options.cpu)
    if not (ours.stopped and other.stopped):
        line.ratio = ('> ' if ours.stopped else '< ' if other.stopped else '') + figure(ratio)
    if ratio <= most:
        line.verdict = 'not known' if ours.stopped else 'yes'
    else:
        line.verdict = 'not known' if other.stopped else 'no'
    return line


def amounts(work, ours, other, ratio, most):
    return Line(work, ours, other, figure(ratio), f'≤ {figure(most)}', 'yes' if ratio <= most else 'no')


def figure(value):
    return f'{value:.0f}' if value >= 100 else f'{value:.3g}'


def duration(options, cost):
    seconds = cost.seconds(options.cpu)
    text = f'{figure(seconds)} s' if seconds >= 1 else f'{figure(1000 * seconds)} ms'
    return f'> {text}' if cost.stopped else text


def markdown(lines):
    rows = [HEADINGS, ['---'] * len(HEADINGS), *map(astuple, lines)]
    return '\n'.join(f'| {" | ".join(row)} |' for row in rows)
