"""Language codes as browsers want them, by which they choose fonts and voices."""

from functools import lru_cache

import pycountry

_HABITS = {"cn": "zh", "cmn": "zh"}  # Pangloss writes Chinese as "cn"


@lru_cache(1000)
def language_tag(code: str) -> str:
    """BCP 47 has `de` and `fr`, where archives write `deu` or `fre`."""
    first, dash, rest = code.partition("-")
    first = _HABITS.get(first.lower(), first.lower())
    if len(first) == 3:
        known = pycountry.languages
        found = known.get(alpha_3=first) or known.get(bibliographic=first)
        first = getattr(found, "alpha_2", first)
    return first + dash + rest
