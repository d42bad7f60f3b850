"""A recording's page with a long transcript: python -m benchmarks.recordings [SENTENCES...]

Each sentence has eight timed and glossed words. The application is called in this process, and
the times are processor time.
"""

import sys
import tempfile
import time
from contextlib import closing
from functools import partial
from pathlib import Path

from benchmarks.timing import timed
from tests.recordings import transcript
from tests.site import Site

WORD = '<W><AUDIO start="0" end="1"/><FORM>shange-ne</FORM><TRANSL>water-LOC</TRANSL></W>'


def main(counts):
    print("| sentences | file | first visit | later visits | page |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, closing(Site(Path(folder))) as site:
        browser = site.browser()
        for run, count in enumerate([1, *counts]):  # the first compiles the templates
            text = transcript(*(f"sentence {n}" for n in range(count)), words=WORD * 8)
            site.deposit({"tale.wav": b"%d" % run, "tale.xml": text}, f"/{run}")
            site.damlr("level", f"/{run}", "open")
            visit = partial(browser.get, f"/browse/{run}/tale.wav?t={count - 1}")
            (first, _), (later, page) = (timed(visit, n, time.process_time) for n in (1, 15))
            assert f"sentence {count - 1}<" in page.text
            if run:
                sizes = f"{len(text) / 1e6:.1f} MB", f"{len(page.content) / 1e3:.0f} kB"
                times = f"{first * 1000:,.0f} ms | {later * 1000:.0f} ms"
                print(f"| {count:,} | {sizes[0]} | {times} | {sizes[1]} |")


if __name__ == "__main__":
    main([int(each) for each in sys.argv[1:]] or [200, 2000, 10_000])
