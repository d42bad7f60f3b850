"""How long a change of rights takes on a large collection, and how long until a copy obeys it.

    python -m benchmarks.copies [--files 100000] [--readers 1000]

Two archives run under `damlr serve`, with their usual jobs. The peer is the design that the DAM-LR
report sketched: the list in every handle, each signed. The copy takes the origin's whole feed of
rights, and holds the bytes of the last folder, which a walk of the tree reaches last.
"""

import argparse
import subprocess
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

from benchmarks.timing import timed
from gateway.accounts import managing as accounts
from gateway.archive.actors import OPERATOR
from gateway.partners import calls
from gateway.rights import agreements, groups
from gateway.rights.powers import actor_for
from gateway.tree import editing as tree
from gateway.tree.store import nodes
from gateway.urids import publisher
from gateway.urids.store import rights_sets
from handles import mint
from policies.principals import parse_principal
from tests.partners import befriend
from tests.peers import wait_until
from tests.site import DAMLR, ROOT, Site

PER_FOLDER = 100
SAMPLED_SIGNATURES = 2000


def furnish(origin, files, readers):
    """Only the last folder's resources have files."""
    origin.deposit({f"{n}.wav": b"sound %d" % n for n in range(PER_FOLDER)}, "/big/all/last")
    with origin.archive.write() as tx:
        for folder in range(files // PER_FOLDER - 1):
            parent = tree.ensure_collection(tx, f"/big/all/{folder:06}")
            paths = (f"{parent.path}/{n}.wav" for n in range(PER_FOLDER))
            new = [nodes.NewNode(parent.id, p, "resource", "audio", mint("1839")) for p in paths]
            nodes.add(tx, new)
        texts = agreements.stamp(agreements.visible_to(tx, OPERATOR))
        names = [f"MPI_LA:reader{n}" for n in range(readers)]
        for name in names:
            agreements.accept(tx, actor_for(tx, accounts.find_or_create(tx, name).id), texts)
        members = [(parse_principal(f"U:{name}", "MPI_LA"), None) for name in names]
        groups.add_members(tx, OPERATOR, "readers", members)
    origin.damlr("level", "/big", "restricted")
    return names


def statements(origin):
    with origin.archive.read() as tx:
        return set(rights_sets.statements_for(tx, "INL_LA", 0))


def measure(origin, reader, label, command, status):
    before = statements(origin)
    words = [*DAMLR, "--home", origin.home, *command.split()]
    took, _ = timed(lambda: subprocess.run(words, cwd=ROOT, check=True, capture_output=True))

    def obeys():
        time.sleep(0.2)
        return reader.head("/r/last/0.wav").status_code == status

    reached, _ = timed(lambda: wait_until(obeys, label, seconds=600))
    signed = len(statements(origin) - before)
    print(f"{label:<38}{took:>9.2f} s{reached:>12.1f} s{signed:>12}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--files", type=int, default=100_000)
    parser.add_argument("--readers", type=int, default=1000)
    options = parser.parse_args()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        origin = stack.enter_context(closing(Site(folder / "origin", "MPI_LA", prefix="1839")))
        copy = stack.enter_context(closing(Site(folder / "copy", "INL_LA", prefix="10032")))
        names = furnish(origin, options.files, options.readers)
        for site in (origin, copy):
            stack.enter_context(site.serving())
        befriend(origin, copy)
        offer, _ = timed(lambda: origin.damlr("partner", "offer", "INL_LA", "/big"))
        first, _ = timed(
            lambda: copy.damlr("replicate", "MPI_LA", "/big/all/last", "--at", "/last")
        )
        print(f"{options.files:,} files, {options.readers:,} readers")
        print(f"offer {offer:.1f} s; first replication, with the whole feed, {first:.1f} s\n")

        reader = stack.enter_context(copy.script(names[0], live=True))
        print(f"{'':<38}{'command':>11}{'until obeyed':>14}{'signatures':>12}")
        measure(origin, reader, "grant", "grant /big G:readers R", 200)
        measure(origin, reader, "suspension", f"account suspend {names[0]}", 403)
        measure(origin, reader, "resumption", f"account resume {names[0]}", 200)
        measure(origin, reader, "revocation", "revoke /big G:readers", 403)
        measure(
            origin, reader, "first rule on an inner collection", "grant /big/all G:readers R", 200
        )

        def in_process():
            origin.damlr("revoke", "/big/all", "G:readers")

        key, claims = calls.signing_key(origin.archive), {"readers": " ".join(names)}
        command, _ = timed(in_process)
        signing, _ = timed(lambda: publisher.publish(origin.archive))
        sample, _ = timed(lambda: [key.sign("peer", claims) for _ in range(SAMPLED_SIGNATURES)])
        peer = sample * options.files / SAMPLED_SIGNATURES
        print(f"\nrevocation without Python's start: {command:.3f} s, and {signing:.3f} s to sign")
        print(f"peer, signing every record (from {SAMPLED_SIGNATURES:,} of them): {peer:.1f} s")
        print(f"ratio: {peer / (command + signing):.0f} times faster")


if __name__ == "__main__":
    main()
