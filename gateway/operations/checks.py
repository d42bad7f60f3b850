"""What `damlr doctor` says of the set-up, the clock and the other hosts."""

from gateway.archive import trusted_time
from gateway.operations import hosts, startup

CHECKS = [startup.findings, trusted_time.findings, hosts.other_hosts, hosts.redis]
