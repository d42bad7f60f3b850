"""The sitemap and a citation in a large archive: python -m benchmarks.sitemap [NODES]

A tenth of the nodes are in a hidden collection.
"""

import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from benchmarks.timing import timed
from gateway.tree import editing as tree
from gateway.tree.store import nodes
from gateway.tree.store.nodes import COLLECTION, RESOURCE, NewNode
from tests.site import Site

CORPORA, PER_SESSION = 10, 9


def fill(site, count):
    for corpus in range(CORPORA):
        with site.archive.write() as tx:
            top = tree.ensure_collection(tx, f"/c{corpus}")
            numbers = range(count // CORPORA // (PER_SESSION + 1))
            sessions = nodes.add(
                tx, [NewNode(top.id, f"{top.path}/s{n}", COLLECTION) for n in numbers]
            )
            files = [
                NewNode(parent, f"{path}/{n}.wav", RESOURCE, "audio")
                for path, parent in sessions.items()
                for n in range(PER_SESSION)
            ]
            nodes.add(tx, files)
    site.damlr("node", "set", "/c5", "--hidden")


def measure(count):
    with tempfile.TemporaryDirectory() as scratch, closing(Site(Path(scratch))) as site:
        fill(site, count)
        client = site.script()
        for url in ("/sitemap.xml", "/sitemap-2.xml", f"/cite/{count}.bib"):
            began = time.process_time()
            seconds, reply = timed(lambda url=url: client.get(url).raise_for_status(), 5)
            busy, addresses = (time.process_time() - began) / 5, reply.text.count("<loc>")
            print(
                f"{url}: {seconds:.3f} s ({busy:.3f} s of processor time), {addresses:,} addresses"
            )


if __name__ == "__main__":
    measure(int(sys.argv[1]) if sys.argv[1:] else 1_000_000)
