"""Bring our values on a Handle server up to date, and leave everybody else's alone."""

from collections.abc import Sequence
from dataclasses import replace

from handles.client import HandleClient
from handles.embedded import OUR_INDEXES, admin_value, is_ours
from handles.records import Reference, Value
from handles.syntax import Handle

# The owner that pyhandle gives a new handle, so that either tool can manage the other's.
_OWNER_INDEX, _OWNER_PERMISSIONS = 100, "011111110011"


def publish(client: HandleClient, handle: Handle, wanted: Sequence[Value]) -> bool:
    """Write only what differs, and return whether anything did. Safe to repeat after a failure."""
    record = client.get(handle)
    if record is None:
        if wanted:
            owner = client.credentials.owner or Reference(200, f"0.NA/{handle.prefix}")
            client.create(handle, [admin_value(_OWNER_INDEX, owner, _OWNER_PERMISSIONS), *wanted])
        return bool(wanted)
    ours = {value.index: value for value in record.values if is_ours(value)}
    placed = _with_free_indexes(wanted, {value.index for value in record.values} - ours.keys())
    changed = [value for value in placed if ours.get(value.index, value) != value]
    added = [value for value in placed if value.index not in ours]
    removed = sorted(ours.keys() - {value.index for value in placed})
    if changed:
        client.put_values(handle, changed, overwrite=True)
    client.remove_values(handle, removed)
    if added:
        client.put_values(handle, added, overwrite=False)
    return bool(changed or added or removed)


def _with_free_indexes(wanted: Sequence[Value], foreign: set[int]) -> list[Value]:
    """Move a value whose usual index somebody else has taken."""
    taken = foreign | {value.index for value in wanted}
    free = (index for index in OUR_INDEXES if index not in taken)
    return [replace(each, index=next(free)) if each.index in foreign else each for each in wanted]
