"""The scale families as inputs for slugs and Spectra, how each is started, and how its verdict is read.

slugs has no energy, so the level is a state variable. One of its transitions is one step of the spec:
primed inputs and the primed action belong to the step, and unprimed variables are those before it.
"""
from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Number:
    """A variable in binary, lowest bit first. Its methods give formulas in the prefix form that slugs reads."""
    name: str
    most: int
    is_input: bool = False
    prime: str = ''

    @property
    def bits(self) -> list[str]:
        return [f'{self.name}_{place}{self.prime}' for place in range(max(1, self.most.bit_length()))]

    @property
    def next(self) -> Number:
        return Number(self.name, self.most, self.is_input, "'")

    def equals(self, value: int) -> str:
        return every(*(bit if value >> place & 1 else f'! {bit}' for place, bit in enumerate(self.bits)))

    def at_least(self, value: int) -> str:
        if value <= 0 or value >> len(self.bits):
            return '1' if value <= 0 else '0'
        formula = '1'
        for place, bit in enumerate(self.bits):
            formula = f'{"&" if value >> place & 1 else "|"} {bit} {formula}'
        return formula

    def moves(self, by: int) -> str:
        """The next value is this one plus `by`, and within the range."""
        parts, carry = [self.at_least(-by), f'! {self.at_least(self.most - by + 1)}'], '0'
        for place, (bit, after) in enumerate(zip(self.bits, self.next.bits)):
            added = by >> place & 1
            parts.append(same(after, f'^ ^ {bit} {added} {carry}'))
            carry = f'{"|" if added else "&"} {bit} {carry}'
        return every(*parts)

    def gains(self, energy: int) -> str:
        """As `moves`, but cut at the top of the range."""
        return choose(self.at_least(self.most - energy + 1), self.next.equals(self.most), self.moves(energy))


def every(*parts: str) -> str:
    return '& ' * (len(parts) - 1) + ' '.join(parts)


def implies(condition: str, then: str) -> str:
    return f'| ! {condition} {then}'


def same(first: str, second: str) -> str:
    return f'! ^ {first} {second}'


def choose(condition: str, then: str, otherwise: str) -> str:
    return f'| & {condition} {then} & ! {condition} {otherwise}'


def text(order: list[Number], rules: list[str], assumed: list[str], goals: list[str]) -> str:
    """slugs starts from the order of declaration, and lets sections repeat, so inputs can stand beside their readers."""
    sections = [('INPUT' if number.is_input else 'OUTPUT', number.bits) for number in order]
    sections += [('SYS_INIT', [number.equals(0) for number in order if not number.is_input]),
                 ('SYS_TRANS', rules), ('ENV_LIVENESS', assumed), ('SYS_LIVENESS', goals)]
    return ''.join(f'{line}\n' for name, lines in sections for line in (f'[{name}]', *lines))


def valves(n: int, capacity: int) -> str:
    action, level, sunny = Number('action', n), Number('level', capacity), Number('sunny', 1, True)
    order, rules, goals = [action, sunny, level], [f'! {action.next.at_least(n + 1)}'], []
    for code, cost in enumerate([0, *(4 + i * 5 % 23 for i in range(n))]):
        energy = choose(sunny.next.equals(1), level.gains(3 - cost), level.gains(-cost))
        rules.append(implies(action.next.equals(code), energy))
    for i in range(n):
        ask, pending = Number(f'ask{i}', 1, True), Number(f'pending{i}', 1)
        order += [ask, pending]
        waits = f'& | {pending.equals(1)} {ask.next.equals(1)} ! {action.next.equals(i + 1)}'
        rules.append(same(pending.next.equals(1), waits))
        goals.append(pending.next.equals(0))
    return text(order, rules, [sunny.next.equals(1)], goals)


def rooms(n: int, capacity: int) -> str:
    # Every code of `mess` from n up means no mess, so the environment needs no rule.
    action, level, at, mess = Number('action', 3), Number('level', capacity), Number('at', n - 1), Number('mess', n, True)
    charge, left, right, clean = map(action.next.equals, range(4))
    order, goals = [action, level, at, mess], []
    rules = [implies(charge, every(at.equals(0), at.moves(0), level.gains(5))),
             implies(left, every(at.moves(-1), level.gains(-1))),
             implies(right, every(at.moves(1), level.gains(-1))),
             implies(clean, every(at.moves(0), level.gains(-2)))]
    for i in range(n):
        dirty = Number(f'dirty{i}', 1)
        order.append(dirty)
        stays = f'& {dirty.equals(1)} ! & {clean} {at.equals(i)}'
        rules.append(same(dirty.next.equals(1), f'| {mess.next.equals(i)} {stays}'))
        # A room stays dirty until it is cleaned, so it is its own monitor.
        goals.append(f'! {stays}')
    return text(order, rules, [], goals)


def channels(n: int, capacity: int, slack: int = 1) -> str:
    action, level = Number('action', n), Number('level', capacity)
    order = [action, level]
    rules = [f'! {action.next.at_least(n + 1)}', choose(action.next.equals(0), level.gains(5), level.gains(0))]
    for i in range(n):
        # The age of the oldest open request, or 0. It cannot move past the deadline.
        ask, age = Number(f'ask{i}', 1, True), Number(f'age{i}', n + slack)
        order += [ask, age]
        rests = f'| {action.next.equals(i + 1)} & {age.equals(0)} {ask.next.equals(0)}'
        rules.append(choose(rests, age.next.equals(0), age.moves(1)))
    return text(order, rules, [], [])


def capacity_of(family: str, n: int, capacity: int | None) -> int:
    return {'valves': 200, 'rooms': 4 * n, 'channels': 100}[family] if capacity is None else capacity


def slugs_spec(family: str, n: int, capacity: int | None = None) -> str:
    """The text of a `.slugsin` file. The capacity defaults to the family's."""
    capacity = capacity_of(family, n, capacity)
    return channels(n, capacity) if family == 'channels' else {'valves': valves, 'rooms': rooms}[family](n, capacity)


def slugs_command(slugs: str | Path, file: str | Path) -> list[str]:
    return [str(slugs), '--fixedPointRecycling', str(file)]


def spectra_command(classpath: str | Path, family: str, n: int, capacity: int | None = None) -> list[str]:
    """`classpath` holds Spectra's classes and the compiled `SpectraDriver`. One of its folders holds `libcudd.so`."""
    return ['java', '-Xmx4g', '-XX:+UseSerialGC', f'-Djava.library.path={classpath}', '-cp', str(classpath),
            'SpectraDriver', family, str(n), str(capacity_of(family, n, capacity))]


def slugs_verdict(errors: str) -> bool:
    """Whether the spec is realizable. slugs says so on its standard error, and exits with 0 either way."""
    return verdict(r'^RESULT: Specification is (un)?realizable\.$', errors)


def spectra_verdict(output: str) -> bool:
    """Whether the spec is realizable, from the driver's standard output."""
    return verdict(r'^(un)?realizable$', output)


def verdict(pattern: str, output: str) -> bool:
    match = re.search(pattern, output, re.MULTILINE)
    if not match:
        raise ValueError(f'no verdict in {output[-200:]!r}')
    return not match[1]
