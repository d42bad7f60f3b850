"""Telling a misspelt layer from a new one. A DENY for a misspelt layer would deny nothing."""

import re
from collections.abc import Collection

from gateway.database import Transaction
from gateway.rights.store import rights
from gateway.tree.store import layers

# What tells the layers of a series apart: a number, or a last part such as a language's code.
_SERIES_MARK = re.compile(r"[_.+-][^\W\d_]{1,3}$|\d+")
_SHORTEST_COMPARED = 3  # any two of Toolbox's markers, such as ge and gn, look alike


def probably_meant(tx: Transaction, names: Collection[str]) -> dict[str, str]:
    """For each name that no resource or rule has, a layer that is one typing error away."""
    if not names:
        return {}
    known = {each.casefold(): each for each in sorted(layers.in_use(tx) | rights.layers_named(tx))}
    found = {}
    for name in names:
        if (key := name.casefold()) not in known and (
            near := next((each for each in known if _is_near_miss(key, each)), None)
        ):
            found[name] = known[near]
    return found


def _is_near_miss(one: str, other: str) -> bool:
    if min(len(one), len(other)) < _SHORTEST_COMPARED or _series(one) == _series(other):
        return False
    while one and one[:1] == other[:1]:
        one, other = one[1:], other[1:]
    is_swapped = one[:2] == other[:2][::-1] and one[2:] == other[2:]
    return is_swapped or one[1:] in (other, other[1:]) or one == other[1:]


def _series(name: str) -> str:
    """The name without its mark, but with its separator: gloss_en is no sibling of gloss-en."""
    return _SERIES_MARK.sub(lambda mark: "" if mark[0].isdecimal() else mark[0][0], name)
