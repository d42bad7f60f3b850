"""`pytest --quick` leaves out the tests that need a server or a peer, and those marked `slow`.

No list names the former. Each is skipped at the moment when it asks for one.
"""

import pytest

is_on = False


def skip_because(reason):
    if is_on:
        pytest.skip(f"--quick: {reason}", allow_module_level=True)
