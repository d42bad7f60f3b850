"""The table that the benchmarks print, in Markdown."""

from typing import NamedTuple


class Target(NamedTuple):
    bound: float
    is_ceiling: bool
    of_ratio: bool

    def judge(self, ours, ratio, unit):
        value = ratio if self.of_ratio else ours
        is_met = value <= self.bound if self.is_ceiling else value >= self.bound
        bound = f"ratio {self.bound:g}" if self.of_ratio else f"{self.bound:g} {unit}"
        return f"{bound} or {'less' if self.is_ceiling else 'more'}" + ": **missed**" * (not is_met)


def at_most(bound):
    return Target(bound, is_ceiling=True, of_ratio=False)


def ratio_at_most(bound):
    return Target(bound, is_ceiling=True, of_ratio=True)


def ratio_at_least(bound):
    return Target(bound, is_ceiling=False, of_ratio=True)


def heading(title, peer):
    print(f"\n| {title} | damlr | {peer} | ratio | target |\n|---|---|---|---|---|", flush=True)


def row(name, unit, ours, theirs=None, target=None):
    """Where there is no peer, the ratio is to the target."""
    base = theirs or (target and target.bound)
    ratio = base and ours / base
    cells = [
        name,
        _figure(ours, unit),
        _figure(theirs, unit) if theirs else "",
        f"{ratio:.2f}" + ("" if theirs else " of the target") if base else "",
        target.judge(ours, ratio, unit) if target else "",
    ]
    print(f"| {' | '.join(cells)} |", flush=True)


def _figure(value, unit):
    number = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return number + unit if unit.startswith("/") else f"{number} {unit}"
