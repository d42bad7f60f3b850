"""The timed work of this subject."""

from gateway.sharing import invitations

SWEEPS = [invitations.sweep]
