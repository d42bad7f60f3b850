"""The timed work of this subject."""

from gateway.accounts.store import credentials

SWEEPS = [credentials.sweep]
