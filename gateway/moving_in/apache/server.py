"""One site of an Apache server: its folders, and the sections that apply to a file."""

import os
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gateway.base.errors import InputError
from gateway.moving_in.apache import patterns
from gateway.moving_in.apache.compiling import Compiler, is_regex
from gateway.moving_in.apache.directives import ANY_OVERRIDE
from gateway.moving_in.apache.permissions import ServerUser
from gateway.moving_in.apache.reading import Reader
from gateway.moving_in.apache.sections import Section, merged, value_of
from gateway.moving_in.apache.syntax import Directive
from gateway.moving_in.remarks import Place, Remarks

_FOLDERS = ("<directory", "<directorymatch")
_LOCATIONS = ("<location", "<locationmatch")


class Tree(NamedTuple):
    """A DocumentRoot or an Alias."""

    url: str
    folder: str
    place: Place

    def file_at(self, url: str) -> str:
        rest = url.removeprefix(self.url.rstrip("/")).lstrip("/")
        return os.path.join(self.folder, rest) if rest else self.folder


class Server:
    def __init__(self, reader: Reader, host: str | None, remarks: Remarks) -> None:
        self._reader, self._compiler = reader, Compiler(reader, remarks)
        self._remarks = remarks
        everything = reader.configuration()
        main = [each for each in everything if each.name != "<virtualhost"]
        chosen = _virtual_host([each for each in everything if each.name == "<virtualhost"], host)
        own = list(chosen.children) if chosen else []
        self._directives = main + own
        self._port = _port_of(chosen) if chosen else ""
        self.trees = [*self._aliases(own + main), self._document_root()]

        rest = [each for each in self._directives if each.name not in _FOLDERS + _LOCATIONS]
        self._defaults = self._compiler.section(each for each in rest if not _is_alias(each))
        folders = self._named(*_FOLDERS)
        self._folders = [self._compiler.matching(each) for each in folders if not is_regex(each)]
        # Apache sorts regular expressions, too, by the number of their slashes.
        regexes = sorted(filter(is_regex, folders), key=lambda each: each.rest.count("/"))
        self._regexes = [self._compiler.matching(each) for each in regexes]
        self._locations = [self._compiler.matching(each) for each in self._named(*_LOCATIONS)]
        self._access_files = self.words_of("accessfilename") or [".htaccess"]
        self.user = ServerUser(*("".join(self.words_of(each)) for each in ("user", "group")))

    @property
    def modules(self) -> set[str]:
        return self._reader.modules

    @property
    def host_names(self) -> set[str]:
        aliases = (word for each in self._named("serveralias") for word in each.words)
        return {_host_of(each) for each in [*self.words_of("servername"), *aliases]}

    @property
    def port(self) -> str:
        """The port in the site's own addresses, or "" if the configuration does not say."""
        named = re.search(r":(\d+)$", "".join(self.words_of("servername")))
        return named[1] if named else self._port

    def words_of(self, name: str) -> list[str]:
        """The arguments of a directive of the server, of which the last one counts."""
        found = self._named(name)
        if found and found[-1].fault and name in ("accessfilename", "documentroot", "shibconfig"):
            raise InputError(f"{found[-1].place}: {found[-1].fault}")
        return found[-1].words if found and not found[-1].fault else []

    def entering(self, outer: Section, folder: str) -> Section:
        """Add a folder's <Directory> sections and access file to those of the folders above."""
        name = folder.removesuffix("/") + "/"
        section = merged([outer, *(each for each in self._folders if each.matches(name))])
        files = (os.path.join(folder, each) for each in self._access_files)
        if file := next(filter(os.path.exists, files), None):
            if overrides := _overrides(value_of(section.settings, "allowoverride", "none")):
                return merged([section, self._compiler.htaccess(file, overrides, self.user)])
            self._remarks.note(Place(file), "Apache ignores this file, as AllowOverride is None")
        return section

    def sections_for(
        self, folders: Section, file: str, url: str
    ) -> tuple[tuple[Section, ...], ...]:
        """In the order of merging. Apache merges each kind by itself, and then the results."""
        by_path = (folders, *(each for each in self._regexes if each.matches(file)))
        name = os.path.basename(file)
        by_name = (each for outer in (self._defaults, *by_path) for each in outer.files)
        return (
            (self._defaults,),
            by_path,
            tuple(each for each in by_name if each.matches(name)),
            tuple(each for each in self._locations if each.matches(url)),
        )

    def follows_links(self, folders: Section) -> bool:
        return value_of(self._defaults.settings | folders.settings, "followsymlinks", "on") == "on"

    def tree_at(self, url: str) -> Tree:
        """The first Alias that matches wins."""
        return next(each for each in self.trees if patterns.url_prefix(each.url)(url))

    def _named(self, *names: str) -> list[Directive]:
        return [each for each in self._directives if each.name in names]

    def _aliases(self, directives: Sequence[Directive]) -> Iterator[Tree]:
        for each in filter(_is_alias, directives):
            url, folder = each.words
            yield Tree(re.sub("/+", "/", url), self._reader.path(folder), each.place)

    def _document_root(self) -> Tree:
        if not (words := self.words_of("documentroot")):
            raise InputError("the configuration has no DocumentRoot")
        return Tree("/", self._reader.path(words[0]), self._named("documentroot")[-1].place)


def _is_alias(directive: Directive) -> bool:
    """With a slash at the end of only one of its arguments, an Alias glues two names together."""
    words = directive.words
    return (
        directive.name == "alias"
        and not directive.fault
        and len(words) == 2
        and all(each.startswith("/") for each in words)
        and (words[1].endswith("/") or not words[0].endswith("/"))
    )


def _overrides(text: str) -> frozenset[str]:
    """`Options=…` permits only some options, so it counts as permitting none."""
    allowed: set[str] = set()
    for word in text.split():
        if word in ("all", "none"):
            allowed = set(ANY_OVERRIDE) if word == "all" else set()
        elif not word.startswith("nonfatal"):
            allowed.add(word)
    return frozenset(allowed)


def _virtual_host(hosts: list[Directive], wanted: str | None) -> Directive | None:
    if not hosts:
        return None
    found = [each for each in hosts if wanted is None or wanted.lower() in _labels(each)]
    if len({_labels(each)[0] for each in found}) == 1:
        # The host on port 80 usually just sends visitors on to HTTPS.
        found = [each for each in found if _port_of(each) == "443"] or found
    if len(found) != 1:
        choices = [f"{_labels(each)[1]} ({each.place})" for each in hosts]
        raise InputError.listing("name one virtual host with --host NAME or NAME:PORT:", choices)
    return found[0]


def _labels(host: Directive) -> list[str]:
    names = [each.rest for each in host.children if each.name == "servername"]
    name = _host_of(names[-1]) if names else "*"
    return [name, f"{name}:{_port_of(host)}"]


def _host_of(server_name: str) -> str:
    return re.sub(r"^\w+://|:\d+$", "", server_name.strip("\"'")).lower()


def _port_of(host: Directive) -> str:
    found = re.search(r":(\d+)$", "".join(host.words[:1]))
    return found[1] if found else ""
