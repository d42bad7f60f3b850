"""What a record's HS_ADMIN values let somebody do to it."""

from collections.abc import Callable
from enum import IntEnum

from handles.records import ADMIN, Record, Reference

MAX_GROUPS = 20


class Permission(IntEnum):
    """The position of its bit in the JSON form, counted from the right."""

    DELETE_HANDLE = 1
    MODIFY_VALUE = 4
    REMOVE_VALUE = 5
    ADD_VALUE = 6
    MODIFY_ADMIN = 7
    REMOVE_ADMIN = 8
    ADD_ADMIN = 9
    READ_VALUES = 10


def permissions_of(
    who: Reference, record: Record, record_of: Callable[[str], Record | None]
) -> set[Permission]:
    bits = 0
    for value in record.select(types=[ADMIN]):
        if value.format == "admin" and _names(value.data, who, record_of):
            bits |= int(value.data["permissions"], 2)
    return {permission for permission in Permission if bits >> permission & 1}


def _names(
    pointer: dict[str, str], who: Reference, record_of: Callable[[str], Record | None]
) -> bool:
    """Whether it points at `who`, directly or through HS_VLIST groups."""
    pointers, groups = [pointer], 0
    for each in pointers:
        named = Reference(int(each["index"]), each["handle"])
        if named.key == who.key:
            return True
        if groups < MAX_GROUPS and (record := record_of(named.handle)):
            for value in record.select(indexes=[named.value_index]):
                if value.format == "vlist":
                    groups += 1
                    pointers += value.data
    return False
