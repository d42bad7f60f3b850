"""A generated archive: for every 1,000 resources, 100 rules, 100 users and 10 groups.

The groups form chains five deep. Each session of ten resources is granted to the top of one chain,
and each user is at the bottom of one.
"""

import os
import random
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from gateway.accounts.store import accounts
from gateway.archive.actors import OPERATOR
from gateway.resources import adding
from gateway.rights import rules
from gateway.rights.store import groups, rights
from gateway.tree import editing as tree
from gateway.tree.store import nodes
from gateway.tree.store.nodes import COLLECTION, RESOURCE, Location, NewNode
from policies import Rule
from policies.principals import parse_principal
from tests.databases import run_sql
from tests.peers import free_port
from tests.site import Site

DEPTH, READERS, EACH = 5, 100, 10
UNVISITED = 120_000
SMALL, LARGE = 16 * 1024, 256 * 1024 * 1024


class Visit(NamedTuple):
    number: int  # of the user
    path: str

    @property
    def user(self):
        return f"user{self.number}"

    @property
    def file(self):
        """Its name in the folder of files."""
        return self.path[1:].replace("/", "-")

    @property
    def content(self):
        return self.file.encode().ljust(SMALL, b"\0")


class Generated(NamedTuple):
    """Only the resources that are visited have files."""

    site: Site
    files: Path
    usual: list[Visit]  # 1,000 files, each with one of 100 readers
    shared: list[Visit]  # the same files, each with ten readers
    unvisited: list[Visit]  # up to 120,000 other files, in scattered order
    large: Visit = Visit(0, "/large.wav")


def session_path(number):
    return f"/corpus{number // 100}/session{number % 100}"


def take_path(session, take):
    return f"{session_path(session)}/s{session}-take{take}.wav"


@contextmanager
def generated(folder, size, database=None):
    """An archive of `size` resources, in a new folder within `folder`.

    Archives of one size share their files, whatever their `database`.
    """
    (files := folder / str(size) / "files").mkdir(parents=True, exist_ok=True)
    (place := files.with_name("postgresql") if database else files.parent).mkdir(exist_ok=True)
    toml = "[handles]\nbackground_checksums = false\n[media]\nbackground = false"
    with closing(Site(place, toml=toml, database=database)) as site:
        fill(site, files, size)
        site.damlr("mount", "/portal", f"http://127.0.0.1:{free_port()}")
        site.damlr("grant", "/portal", "G:Registered", "R")
        if database:
            run_sql(site, "ANALYZE")  # PostgreSQL would soon do so itself
        site.run_jobs()  # what follows an import is not part of serving
        yield furnish(site, files, size)


def fill(site, files, size):
    sessions, chains = size // 10, size // 100 // DEPTH
    with (files / "large.wav").open("wb") as large:
        large.writelines([os.urandom(1024 * 1024)] * (LARGE // 1024 // 1024))
    with site.archive.write() as tx:
        _add_people(tx, size // 10, chains)
        for first in range(0, sessions, 100):
            _add_corpus(tx, files, range(first, min(sessions, first + 100)), chains)
        place = adding.parse_location(site.archive, str(files / "large.wav"))
        node = adding.add(tx, OPERATOR, "/large.wav", [place])
        rules.apply(tx, OPERATOR, [(node, Rule(_principal("G:Registered"), "R"))], [])


def furnish(site, files, size):
    """Choose the visits, make their files, and let their readers accept the agreements."""
    sessions, chains = size // 10, size // 100 // DEPTH
    usual, unvisited = [], []
    for user in range(chains):
        theirs = range(user, sessions, chains)
        takes = [Visit(user, take_path(session, take)) for session in theirs for take in range(10)]
        usual += (chosen := takes[:: len(takes) // EACH + 1] if user < READERS else [])
        unvisited += [visit for visit in takes if visit not in chosen]
        if len(unvisited) >= UNVISITED:
            break
    for number, visit in enumerate(usual + unvisited):
        with (files / visit.file).open("wb") as file:
            file.write(visit.file.encode())
            file.truncate(SMALL)
        os.utime(file.name, (10**9 + 999 * number,) * 2)  # real files do not share their time
    for visits in (usual, unvisited):
        random.Random(1).shuffle(visits)
    shared = [
        Visit(visit.number + turn * chains, visit.path) for turn in range(EACH) for visit in usual
    ]
    for user in {visit.user for visit in shared + unvisited}:
        site.person(user)
    return Generated(site, files, usual, shared, unvisited)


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
        NewNode(ids[path], take_path(number, take), RESOURCE, "audio", tree.new_handle(tx))
        for number, path in zip(sessions, paths, strict=True)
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
