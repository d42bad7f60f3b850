"""What one section says about access, and how Apache merges sections."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

from gateway.moving_in.addresses import Addresses
from gateway.moving_in.apache.patterns import Matcher
from gateway.moving_in.remarks import Place, Remark

ALL, ANY = "<requireall", "<requireany"


class Requirement(NamedTuple):
    """A Require line, or with the kind ALL or ANY a container. <RequireNone> is a negated ANY."""

    kind: str
    place: Place
    words: tuple[str, ...] = ()
    negated: bool = False
    children: tuple["Requirement", ...] = ()
    doubt: Remark | None = None


@dataclass
class HostRules:
    """Order, Allow, Deny and Satisfy. A section with any one of them resets all four."""

    place: Place
    denies_by_default: bool = False
    allowed: Addresses = ()
    denied: Addresses = ()
    satisfy_any: bool = False
    doubt: Remark | None = None


class Setting(NamedTuple):
    value: str
    place: Place


@dataclass(eq=False)
class Section:
    matches: Matcher = lambda _text: True
    require: Requirement | None = None
    merging: str | None = None  # AuthMerging: "off", "and" or "or"
    hosts: HostRules | None = None
    settings: dict[str, Setting] = field(default_factory=dict)  # a later section's value wins
    doubts: list[Remark] = field(default_factory=list)  # no later section lifts these
    doubts_by_url: list[tuple[Matcher, Remark]] = field(default_factory=list)
    files: list["Section"] = field(default_factory=list)


def merged(sections: Iterable[Section]) -> Section:
    return reduce(_merge, sections, Section())


def _merge(base: Section, new: Section) -> Section:
    require, merging = base.require, base.merging
    if new.require or new.merging:
        require, merging = new.require, new.merging
        if merging in ("and", "or") and base.require:
            both = (base.require, require) if require else (base.require,)
            require = Requirement(ALL if merging == "and" else ANY, both[-1].place, children=both)
    return Section(
        require=require,
        merging=merging,
        hosts=new.hosts or base.hosts,
        settings=base.settings | new.settings,
        doubts=base.doubts + new.doubts,
        doubts_by_url=base.doubts_by_url + new.doubts_by_url,
        files=base.files + new.files,
    )


def value_of(settings: Mapping[str, Setting], name: str, default: str = "") -> str:
    return settings[name].value if name in settings else default
