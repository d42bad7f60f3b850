"""`damlr demo`, started as a user would start it."""

import re
from contextlib import contextmanager
from dataclasses import dataclass

from tests.peers import free_port, running, wait_until
from tests.site import DAMLR, ROOT

PORTS = 3  # the two archives and the reader


@dataclass
class Demo:
    output: str
    process: object

    def found(self, pattern):
        """For the first archive and for the second."""
        return re.findall(pattern, self.output)

    @property
    def password(self):
        return self.found(r"Every password is ([\w-]+)")[0]


def free_ports():
    """The first of several in a row."""
    ports = [free_port() for _ in range(PORTS)]
    while ports[-1] - ports[-PORTS] != PORTS - 1:
        ports.append(free_port())
    return ports[-PORTS]


@contextmanager
def demo(folder, command=DAMLR, cwd=ROOT):
    log = folder / "demo.log"
    words = [*command, "demo", "--port", free_ports()]
    with running(words, log, cwd=cwd, env={"TMPDIR": str(folder)}) as process:
        wait_until(lambda: "press Ctrl-C" in log.read_text(), "the demo", process, seconds=240)
        yield Demo(log.read_text(), process)
