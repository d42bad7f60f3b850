"""Sets of IP addresses, as sorted runs of numbers. IPv6 addresses are counted after IPv4's."""

import re
from collections.abc import Iterable, Iterator
from ipaddress import IPv4Address, IPv6Address, ip_network, summarize_address_range

Addresses = tuple[tuple[int, int], ...]  # each run has its start, and the number after its end

_FIRST_V6 = 2**32
_END = _FIRST_V6 + 2**128
EVERYWHERE: Addresses = ((0, _END),)

_FIRST_BYTES = re.compile(r"[0-9]{1,3}(\.[0-9]{1,3}){0,2}\.?")


def parse(text: str) -> Addresses:
    """An address or network as Apache takes it, such as 10.1 or 10.1.0.0/255.255.0.0."""
    if _FIRST_BYTES.fullmatch(text):
        given = text.rstrip(".").split(".")
        text = ".".join([*given, "0", "0", "0"][:4]) + f"/{8 * len(given)}"
    network = ip_network(text, strict=False)
    first, mask = network[0], text.partition("/")[2]
    # Python takes these, and Apache refuses them or reads them otherwise.
    is_mapped = isinstance(first, IPv6Address) and first.ipv4_mapped is not None
    is_host_mask = "." in mask and mask != str(network.netmask)
    if network.prefixlen == 0 or "%" in text or is_mapped or is_host_mask:
        raise ValueError(f"{text} is not a network")
    start = int(first) + _FIRST_V6 * (network.version == 6)
    return ((start, start + network.num_addresses),)


def union(sets: Iterable[Addresses]) -> Addresses:
    runs: list[tuple[int, int]] = []
    for start, end in sorted(run for each in sets for run in each):
        if runs and start <= runs[-1][1]:
            runs[-1] = (runs[-1][0], max(end, runs[-1][1]))
        else:
            runs.append((start, end))
    return tuple(runs)


def outside(addresses: Addresses) -> Addresses:
    edges = [0, *(edge for run in addresses for edge in run), _END]
    return tuple(run for run in zip(edges[::2], edges[1::2], strict=True) if run[0] < run[1])


def common(one: Addresses, other: Addresses) -> Addresses:
    return outside(union([outside(one), outside(other)]))


def subjects(addresses: Addresses) -> Iterator[str]:
    """As a rule names them."""
    for start, end in common(addresses, ((0, _FIRST_V6),)):
        yield _subject(IPv4Address(start), IPv4Address(end - 1))
    for start, end in common(addresses, ((_FIRST_V6, _END),)):
        yield _subject(IPv6Address(start - _FIRST_V6), IPv6Address(end - 1 - _FIRST_V6))


def _subject(first: IPv4Address | IPv6Address, last: IPv4Address | IPv6Address) -> str:
    network, *more = summarize_address_range(first, last)
    return f"U:{first}-{last}" if more else f"U:{network}"
