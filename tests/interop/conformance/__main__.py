"""Every single change, and many mixed ones: python -m tests.interop.conformance [MIXED [SEED]]"""

import logging
import sys
from collections import Counter

from tests.interop.conformance.differences import difference
from tests.interop.conformance.judges import side_by_side
from tests.interop.conformance.variations import every_single, mixed
from tests.peers import scratch_folder


def main(count=1000, seed=1):
    logging.disable(logging.WARNING)  # each refusal is logged
    outcomes = Counter()
    with scratch_folder("conformance") as folder, side_by_side(folder) as judges:
        for variation in every_single() + mixed(count, seed):
            ours, theirs = (judge.judge(variation) for judge in judges)
            try:
                agreed = "both accept" if ours.user else "both refuse"
                outcomes[difference(variation, ours, theirs) or agreed] += 1
            except AssertionError as error:
                outcomes["unexplained"] += 1
                print(error, flush=True)
    for outcome, times in [("in all", outcomes.total()), *outcomes.most_common()]:
        print(f"{times:6,} {outcome}")
    return bool(outcomes["unexplained"])


sys.exit(main(*map(int, sys.argv[1:])))
