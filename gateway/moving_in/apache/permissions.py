"""Whether Apache's own user may read a file. If it may not, Apache refuses everybody."""

import grp
import os
import pwd
import stat
from contextlib import suppress


class ServerUser:
    def __init__(self, user: str, group: str) -> None:
        """Where this machine does not know the names, only what everybody may read counts."""
        self._user_id, self._group_ids = -1, set[int]()
        with suppress(KeyError, ValueError):
            self._group_ids.add(int(group[1:]) if group[:1] == "#" else grp.getgrnam(group).gr_gid)
        with suppress(KeyError, ValueError, OverflowError):
            account = pwd.getpwuid(int(user[1:])) if user[:1] == "#" else pwd.getpwnam(user)
            self._user_id = account.pw_uid
            self._group_ids |= {g.gr_gid for g in grp.getgrall() if account.pw_name in g.gr_mem}

    def may_use(self, status: os.stat_result) -> bool:
        """To read a file, or to enter a folder."""
        needed = stat.S_IXOTH if stat.S_ISDIR(status.st_mode) else stat.S_IROTH
        if status.st_uid == self._user_id:
            needed <<= 6
        elif status.st_gid in self._group_ids:
            needed <<= 3
        return bool(status.st_mode & needed)
