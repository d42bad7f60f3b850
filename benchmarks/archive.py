"""A generated archive: for every 1,000 resources, 100 rules, 100 users and 10 groups.

The groups form chains five deep. Each session of ten resources is granted to the top of one chain,
and each user is at the bottom of one.
"""

import os
from dataclasses import dataclass

from gateway.services import resources, rules, tree
from gateway.services.actors import OPERATOR
from gateway.store import accounts, groups, nodes, rights
from gateway.store.nodes import COLLECTION, RESOURCE, Location, NewNode
from policies import Rule
from policies.principals import parse_principal

DEPTH, READERS, EACH = 5, 100, 10
SMALL, LARGE = 16 * 1024, 256 * 1024 * 1024


@dataclass(frozen=True)
class Visit:
    user: str
    path: str
    file: str  # its name in the folder of files


def session_path(number):
    return f"/corpus{number // 100}/session{number % 100}"


def generate(site, files, size):
    """Fill the site, and return what to ask for. Only those resources have files."""
    sessions, chains = size // 10, size // 100 // DEPTH
    visits = []
    for user in range(READERS):
        theirs = range(user % chains, sessions, chains)
        for turn in range(EACH):
            session = theirs[(turn * len(theirs) // EACH + user // chains) % len(theirs)]
            path = f"{session_path(session)}/take{turn}.wav"
            visits.append(Visit(f"user{user}", path, path[1:].replace("/", "-")))
    for visit in visits:
        (files / visit.file).write_bytes(visit.file.encode().ljust(SMALL, b"."))
    with (files / "large.wav").open("wb") as large:
        large.writelines([os.urandom(1024 * 1024)] * (LARGE // 1024 // 1024))
    with site.archive.write() as tx:
        _add_people(tx, size // 10, chains)
        for first in range(0, sessions, 100):
            _add_corpus(tx, files, range(first, min(sessions, first + 100)), chains)
        place = resources.parse_location(site.archive, str(files / "large.wav"))
        node = resources.add(tx, OPERATOR, "/large.wav", [place])
        rules.apply(tx, OPERATOR, [(node, Rule(_principal("G:Registered"), "R"))], [])
    for user in range(READERS):
        site.person(f"user{user}")
    return visits


def _principal(text):
    return parse_principal(text, "INL_LA")


def _add_people(tx, count, chains):
    root = tree.find(tx, "/")
    for chain in range(chains):
        users = [f"INL_LA:user{number}" for number in range(chain, count, chains)]
        for depth in range(DEPTH):
            inner = (
                [f"G:chain{chain}-{depth + 1}"] if depth < DEPTH - 1 else [f"U:{u}" for u in users]
            )
            group = groups.create(tx, f"chain{chain}-{depth}", root)
            groups.add_members(tx, group, [(_principal(text), None) for text in inner])
        for user in users:
            accounts.create(tx, user)


def _add_corpus(tx, files, sessions, chains):
    corpus = tree.ensure_collection(tx, session_path(sessions[0]).rpartition("/")[0])
    paths = [session_path(number) for number in sessions]
    ids = nodes.add(tx, [NewNode(corpus.id, path, COLLECTION) for path in paths])
    takes = [
        NewNode(ids[path], f"{path}/take{take}.wav", RESOURCE, "audio", tree.new_handle(tx))
        for path in paths
        for take in range(10)
    ]
    places = [
        Location(node_id, "file", str(files / path[1:].replace("/", "-")))
        for path, node_id in nodes.add(tx, takes).items()
    ]
    nodes.add_locations(tx, places)
    rows = nodes.by_paths(tx, paths)
    grants = [Rule(_principal(f"G:chain{number % chains}-0"), "R") for number in sessions]
    rights.add_rules(
        tx, [(rows[path], rule, None) for path, rule in zip(paths, grants, strict=True)]
    )
