"""Coverage-guided fuzzing, outside CI: python -m tests.fuzz PARSER [SECONDS]

It needs `pip install atheris`. Keep each input that it finds as a test of that parser.
"""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["gateway", "handles", "idp_bridge", "policies"]):
    from tests.fuzz.properties import PIECES, SEEDS


def main(name="", seconds="60"):
    checks = {each.__name__: each for each in SEEDS}
    if name not in checks:
        sys.exit(f"name a parser: {', '.join(checks)}")
    corpus = Path(tempfile.mkdtemp(prefix=f"damlr-fuzz-{name}-"))
    for number, seed in enumerate(SEEDS[checks[name]]):
        (corpus / str(number)).write_bytes(seed.encode())
    words = ("".join(f"\\x{byte:02x}" for byte in each.encode()) for each in PIECES)
    (pieces := corpus / "pieces").write_text("".join(f'"{each}"\n' for each in words))
    limits = [f"-max_total_time={int(seconds)}", "-timeout=5", f"-artifact_prefix={corpus}/"]
    atheris.Setup(
        [sys.argv[0], str(corpus), f"-dict={pieces}", *limits],
        lambda data: checks[name](data.decode(errors="surrogateescape")),
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
