"""The rows of the benchmark. Each yields lines of the table, and checks the answers that it can."""
import engines
import solvers
import weather
from games import RandomGame, figure1, stored, switchboard
from solvers import EXAMPLES, EXPLICIT, NO_CASES, OINK_SOLVERS, agree, answer, credits, edges, oinks, solve, synth
from table import Line, amounts, times
from timing import Failure, fastest, fastest_runs, total


def syntcomp(options):
    """the SYNTCOMP parity games above 10,000 vertices, against Oink"""
    if not options.cases:
        yield Line('Parity: SYNTCOMP games', NO_CASES)
        return
    for path in cases(options, 'syntcomp-'):
        if len(path.with_suffix('.winners').read_text().strip()) > 10_000:
            name = path.stem.removeprefix('syntcomp-').split('_datasize')[0].rstrip('_')
            yield against_oink(options, f'Parity: `{name}`', solve(options, path), lambda: path, 0.67)


def parity(options):
    """random parity games of 10^6 vertices, against Oink"""
    for priorities in (8, 1000):
        for seed in seeds(options, 1):
            game = RandomGame(size(options, 10**6), priorities, 0, seed)
            path = file(options, game)
            yield against_oink(options, f'Parity: `{game}`', solve(options, path), lambda: path, 0.67)


def hard(options):
    """Oink's hard families, against its best single solver"""
    if not options.cases:
        yield Line('Parity: hard families', NO_CASES)
        return
    paths, costs = cases(options, 'oinkgen-'), []
    for path in paths:
        ours, peers = solve(options, path), oinks(options, path) if options.oink else []
        costs.append(fastest_runs(options, [ours, *peers]))
        if peers and not costs[-1][0].stopped:
            best = peers[costs[-1].index(fastest(options, costs[-1][1:])) - 1]
            agree(path.name, credits(options, ours), solvers.oink_credits(options, best))
    ours, *peers = map(total, zip(*costs))
    best = fastest(options, peers) if peers else None
    name = best and f'Oink `{OINK_SOLVERS[peers.index(best)]}`'
    yield times(options, f'Parity: hard families, {len(paths)} games in total', ours, best, name, 2)


def energy(options):
    """random energy games of 10^5 vertices, against fast value iteration"""
    for heaviest in (10**3, 10**9):
        for seed in seeds(options, 3):
            game = RandomGame(size(options, 10**5), 1, heaviest, seed)
            command = solve(options, file(options, game))
            if options.nfvi:
                peer = solvers.nfvi(options, stored(options, f'{game}.energy', game.costs()))
                ours, theirs = fastest_runs(options, [command, peer])
                if not (ours.stopped or theirs.stopped):
                    agree(game, credits(options, command), solvers.nfvi_credits(options, peer))
            else:
                [ours], theirs = fastest_runs(options, [command]), None
            yield times(options, f'Energy: `{game}`', ours, theirs, '`nfvi`', 1 / 3)


def product(options):
    """energy and parity with a capacity, against Oink on the (vertex, level) product"""
    capacity = 300
    for seed in seeds(options, 4):
        game = RandomGame(size(options, 10**4), 5, 20, seed)
        yield against_oink(
            options, f'Both: `{game}`, capacity {capacity}', solve(options, file(options, game), '--capacity', capacity),
            lambda: stored(options, f'{game} product {capacity}.pg', game.product(capacity)), 0.01, capacity + 1)


def growth(options, capacity):
    for seed in seeds(options, 3):
        games = [RandomGame(size(options, 10**power), 5, 1000, seed) for power in (4, 5, 6)]
        costs = fastest_runs(options, [solve(options, file(options, game), '--capacity', capacity) for game in games])
        for game, larger, smaller in zip(games[1:], costs[1:], costs):
            yield times(options, f'Growth: `{game}`, capacity {capacity}', larger, smaller, 'a tenth the size', 30)


def bounded(options):
    """growth from 10^4 to 10^6 vertices at capacity 20000"""
    return growth(options, 20_000)


def unbounded(options):
    """growth from 10^4 to 10^6 vertices with no capacity"""
    return growth(options, 'unbounded')


def numbers(options):
    """`synth` on Figure 1 with heavy weights, against light ones"""
    states, weights = 200, (10**9, 10)
    for name, capacity in (('its least capacity', lambda w: 2 * (states - 1) * w), ('no capacity', lambda _: 'unbounded')):
        inputs = [(stored(options, f'figure1 {states} {w}.yaml', figure1(states, w)), '--capacity', capacity(w))
                  for w in weights]
        heavy, light = fastest_runs(options, [synth(options, *words) for words in inputs])
        work = f'Numbers: `synth` on Figure 1, n = {states}, W = 10^9, {name}'
        if not (heavy.stopped or light.stopped):
            found = [answer(options, solve(options, *words))['initial_credit'] for words in inputs]
            agree(work, found, [(states - 1) * w for w in weights])
        yield times(options, work, heavy, light, 'W = 10', 3)


def model(options):
    """`synth` on the warehouse robot at 200×200, against 64×64, and its memory"""
    sides = (64, 20) if options.quick else (200, 64)
    inputs = [(EXAMPLES / 'warehouse_robot.yaml', '--capacity', 3000, '--set', f'W={side}', '--set', f'H={side}',
               *EXPLICIT) for side in sides]
    costs = fastest_runs(options, [synth(options, *words) for words in inputs])
    grids = [f'{side}×{side}' for side in sides]
    yield times(options, f'Model: `synth` on `warehouse_robot`, {grids[0]}', *costs, grids[1], 15)
    for grid, words, cost in zip(grids, inputs, costs):
        if not cost.stopped:
            count = answer(options, solve(options, *words))['edges']
            before = cost.baseline.peak_bytes if cost.baseline and not cost.baseline.stopped else None
            yield amounts(f'Model: peak bytes an edge, {grid}', lambda peak: f'{peak / 1e6:.0f} MB', cost.peak_bytes,
                          before, f'{count:,} edges', cost.peak_bytes / count, 64)


def inputs(options):
    """a model with 12 inputs, against one with an input for each distinct case"""
    paths = [stored(options, f'switchboard 6 {each}.yaml', switchboard(6, each)) for each in (2, 1)]
    (paired, before), (single, _) = (edges(options, solve(options, path, *EXPLICIT)) for path in paths)
    yield amounts('Inputs: 6 actions that each need 2 of 12 booleans', '{:,} edges'.format, paired, before,
                  f'{single:,} edges, 1 of 6 booleans', paired / single, 1)


def examples(options):
    """`synth` on each example, at its capacity and at a thousand times that"""
    for path in sorted(EXAMPLES.glob('*.yaml')):
        capacity = answer(options, solve(options, path))['capacity']
        capacities = ['unbounded'] if capacity is None else [capacity, 1000 * capacity]
        # The release's examples stay on the release's engine. A newer one may be too large for it.
        engine = EXPLICIT if (solvers.RELEASED_EXAMPLES / path.name).exists() else ()
        costs = fastest_runs(options, [synth(options, path, '--capacity', each, *engine) for each in capacities])
        for each, cost, smaller in zip(capacities, costs, [None, *costs]):
            work = f'Examples: `synth` on `{path.stem}`, capacity {each}'
            yield times(options, work, cost, smaller, f'capacity {capacity}', None)


def seeds(options, count):
    return options.seeds or range(1, 1 + (1 if options.quick else count))


def size(options, vertices):
    return vertices // 10 if options.quick else vertices


def against_oink(options, work, command, oink_input, most, levels=1):
    """`oink_input` gives the path of Oink's game, which is only worth generating if Oink is there."""
    peers = oinks(options, oink_input()) if options.oink else []
    ours, *theirs = fastest_runs(options, [command], rivals=peers)
    if not peers:
        return times(options, work, ours, None, None, most)
    best = fastest(options, theirs)
    index = theirs.index(best)
    if not (ours.stopped or best.stopped):
        agree(work, credits(options, command), solvers.oink_credits(options, peers[index], levels))
    return times(options, work, ours, best, f'Oink `{OINK_SOLVERS[index]}`', most)


def file(options, game):
    return stored(options, f'{game}.pg', game.pgsolver())


def cases(options, prefix):
    paths = sorted(options.cases.glob(f'parity/{prefix}*.pg'))
    if not paths:
        raise Failure(f'{options.cases} holds no parity/{prefix}*.pg')
    return paths


ROWS = {row.__name__: row for row in
        (syntcomp, parity, hard, energy, product, bounded, unbounded, numbers, model, inputs, examples,
         engines.scale, engines.doubling, engines.choice, engines.flash, engines.peers, weather.weather)}
