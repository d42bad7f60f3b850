"""What checks add to an import: python -m benchmarks.checking [RESOURCES]

The corpus is that of benchmarks.catalogue, with a little real content in each file. Only the time
inside the checks is counted, as CPU time, so other work on the machine matters little.
"""

import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from benchmarks.catalogue import generate
from gateway.importing.checking import Checks, Mode, check_records
from gateway.importing.report import Report
from gateway.importing.sources import Reach, read_source
from tests.gateway.deposits.samples import EAF, wav
from tests.site import Site

CONTENTS = {".wav": wav(0), ".mp4": b"\0\0\0\x18ftypmp42\0\0\0\0mp42isom", ".eaf": EAF.encode()}


def measure(resources):
    with tempfile.TemporaryDirectory() as scratch, closing(Site(Path(scratch))) as site:
        folder = Path(scratch, "corpus").resolve()
        generate(folder, resources)
        for file in folder.glob("*/*"):
            if file.suffix in CONTENTS:
                file.write_bytes(CONTENTS[file.suffix])
        top = str(folder / "root.imdi")
        with read_source(site.archive, top, Reach(), None, Report(), lambda _count: None) as read:
            for label, mode in (("by default", None), ("with --check warn", Mode.WARN)):
                began = time.process_time()
                check_records(site.archive, Checks(mode), "/c", top, read.staging, Report())
                print(f"{resources:,} resources, {label}: {time.process_time() - began:.1f} s")


if __name__ == "__main__":
    measure(int(sys.argv[1]) if sys.argv[1:] else 100_000)
