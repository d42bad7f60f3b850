"""What setup.cfg requires, as lists of exact versions for pip.

`python -m tests.dependencies lowest` prints the lowest version that each requirement admits.
`python -m tests.dependencies installed` prints this environment's runtime dependencies.
"""

import sys
from configparser import ConfigParser
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

SETUP = Path(__file__).parent.parent / "setup.cfg"
HEADING = """\
# Known good versions of everything that damlr needs at run time: pip install -c constraints.txt .
# `make constraints` writes this file."""


def declared(section="options", key="install_requires"):
    setup = ConfigParser()
    setup.read(SETUP, encoding="utf-8")
    return [Requirement(line) for line in setup[section][key].splitlines() if line]


def lowest(requirements):
    """Exact, so that pip fails on a bound that cannot be installed instead of going higher."""
    return [
        f"{each.name}=={bound.version}"
        for each in requirements
        for bound in each.specifier
        if bound.operator in (">=", "~=", "==")
    ]


def needs_of(requirement):
    """What the installed version requires on this platform, with the extras asked for."""
    return [
        each
        for each in map(Requirement, metadata.requires(requirement.name) or ())
        if not each.marker
        or any(each.marker.evaluate({"extra": extra}) for extra in ("", *requirement.extras))
    ]


def with_indirect(requirements, follow=lambda requirement: True):
    found, waiting = set(), list(requirements)
    while waiting:
        if (each := waiting.pop()) not in found:
            found.add(each)
            waiting += needs_of(each) if follow(each) else []
    return found


def installed():
    names = {canonicalize_name(each.name) for each in with_indirect(declared())}
    return [f"{name}=={metadata.version(name)}" for name in sorted(names)]


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["lowest"]:
            print(*lowest(declared() + declared("options.extras_require", "dev")), sep="\n")
        case ["installed"]:
            print(HEADING, *installed(), sep="\n")
        case _:
            sys.exit(__doc__)
