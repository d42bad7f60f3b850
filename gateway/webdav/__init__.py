"""Read-only WebDAV (RFC 4918, class 1) at /dav/, for rclone and file managers.

It has an address of its own because it accepts a token as a password. A browser that has been
given a password sends it unasked, which must never count at a door that changes anything.
"""
