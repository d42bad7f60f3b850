"""Who is in an LDAP group."""

import re
from collections.abc import Mapping

from idp_bridge.directory.connection import Connection
from idp_bridge.directory.errors import UnusableEntryError, WithheldEntryError
from idp_bridge.directory.names import DnKey, dn_key

_MEMBERSHIP = ("member", "uniqueMember", "memberUid")
_OPTIONAL_UID = re.compile(r"#'[01]*'B$")


def members(
    connection: Connection,
    group_dn: str,
    by_dn: Mapping[DnKey, str],
    by_identifier: Mapping[str, str],
) -> tuple[frozenset[str], list[str]]:
    """The identifiers of the known people in the group, and in the groups that it holds.

    With them comes a sentence for each member that could not be read, and may be a group.
    """
    gaps: list[str] = []
    found: set[str | None] = set()
    waiting, seen = [group_dn], {dn_key(group_dn)}
    while waiting:
        dn = waiting.pop()
        try:
            group = connection.read(dn, _MEMBERSHIP)
        except WithheldEntryError as error:
            if dn == group_dn:
                raise
            gaps.append(str(error))
            continue
        if group is None:
            if dn == group_dn:
                raise UnusableEntryError(f"directory {connection.settings.name} has no group {dn}")
            continue
        found.update(by_identifier.get(uid.lower()) for uid in group.values("memberUid"))
        for value in (*group.values("member"), *group.values("uniqueMember")):
            member = _OPTIONAL_UID.sub("", value)
            if not member:  # the usual placeholder in a group that has nobody yet
                continue
            try:
                key = dn_key(member)
            except ValueError as error:
                gaps.append(f"in {dn}, {error}")
                continue
            if key in by_dn:
                found.add(by_dn[key])
            elif key not in seen:
                seen.add(key)
                waiting.append(member)
    return frozenset(filter(None, found)), gaps
