"""What the archive now says of a record's subject and its parts."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from catalogue.record import Record
from catalogue.vocabulary import file_name, handle_uri, is_handle


class Item(NamedTuple):
    """A published node."""

    now: Record  # with the archive's identifier, handle and links; its first statement is its level
    imported: Record
    document: str  # the URL of its own record
    edited: frozenset[str] = frozenset()  # what a manager has changed: name, title, description
    is_held: bool = False  # so it may not be the file that the original describes

    @property
    def handle(self) -> str:
        return handle_uri(self.now.handle)


class Situation(NamedTuple):
    own: Item
    below: Sequence[Item]
    # By each link or handle in the original. None is a node that must not show here.
    targets: Mapping[str, Item | None]
    catalogue: str = ""  # the URL of an IMDI corpus's catalogue
    is_catalogue: bool = False  # the original is that catalogue

    def target(self, references: Iterable[str]) -> Item | None:
        return next((self.targets[each] for each in references if each in self.targets), None)

    @property
    def statements(self) -> set[str]:
        return {said for item in (self.own, *self.below) for said in item.now.access}


def unnamed(position: int) -> str:
    """The reference to a part that has neither a link nor a handle, by its place among those."""
    return f"#{position}"


def secrets_of(references: Iterable[str], item: Item | None) -> set[str]:
    """Where a file was kept, and also what it is called if it must not show."""
    links = {each for each in references if each and not is_handle(each)}
    secret = {link for link in links if "/" in link}
    if item is None:
        secret |= {name for name in map(file_name, links) if "." in name}
        secret |= set(filter(is_handle, references))
    return secret
