"""The files that AuthGroupFile names."""

from gateway.moving_in.apache.permissions import ServerUser
from gateway.moving_in.apache.reading import text_as_apache_reads_it
from gateway.moving_in.apache.syntax import SPACE, logical_lines, split_words
from gateway.moving_in.remarks import Place

GroupFile = dict[str, list[tuple[str, Place]]]  # by group, in lower case: each name and its line


def read_group_file(file: str, user: ServerUser) -> GroupFile:
    """A group may have several lines, and Apache compares its name without case."""
    groups: GroupFile = {}
    for number, line in logical_lines(text_as_apache_reads_it(file, user)):
        group, _, names = line.partition(":")
        members = groups.setdefault(folded(group.rstrip(SPACE)), [])
        members += [(name, Place(file, number)) for name in split_words(names.lstrip(":"))]
    return groups


def folded(name: str) -> str:
    """With only its ASCII letters in lower case."""
    return "".join(each.lower() if each.isascii() else each for each in name)
