"""The timed work of this subject."""

from gateway.applications import store

SWEEPS = [store.sweep]
