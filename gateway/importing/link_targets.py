"""Where a link in a document leads, and whether the import may go there."""

import os
import re
import stat
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urldefrag, urljoin, urlsplit

import httpx

from catalogue.fetching import Hosts
from catalogue.record import THIS_DOCUMENT
from catalogue.vocabulary import is_web_url
from gateway.resources.private_files import PrivateFiles
from gateway.tree.store.nodes import Location, LocationKind

MAX_LINK_LENGTH = 2000

# IMDI's tools keep a corpus in folders with these names, side by side.
_INNER_FOLDERS = ("corpusstructure", "metadata")
_SIDE_FOLDERS = (*_INNER_FOLDERS, "media", "annotations", "info")
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_FILE_URL = re.compile(r"file:(?://(?:localhost)?(?=/))?", re.IGNORECASE)


class Place(NamedTuple):
    address: str  # an absolute path or URL, as far as the link can be made one
    location: Location | None = None
    refusal: str = ""  # with no location and no refusal, there is nothing at the address


class Places:
    def __init__(
        self,
        folders: Sequence[Path],
        private: PrivateFiles,
        hosts: Hosts,
        rewrites: Mapping[str, str],
    ) -> None:
        self._folders = tuple(os.path.join(folder.resolve(), "") for folder in folders)
        self._private = private
        self._hosts = hosts
        self._rewrites = sorted(rewrites.items(), key=lambda pair: -len(pair[0]))
        self._real_folder = lru_cache(1000)(os.path.realpath)

    def best(self, links: Sequence[str], document: str) -> Place:
        """The first link that leads to something, or else what is wrong with the first."""
        return _first_found(self._follow, links, document)

    def _follow(self, link: str, document: str) -> Place:
        if link == THIS_DOCUMENT and not is_web_url(document):
            return self._on_disk(document, "")
        for old, new in self._rewrites:
            if link.startswith(old):
                link = new + link[len(old) :]
                break
        if len(link) > MAX_LINK_LENGTH:
            return Place(link[:MAX_LINK_LENGTH], refusal="the link is too long")
        link = link.replace("\\", "/")
        if is_web_url(document) or is_web_url(link):
            return self._on_the_web(link, document if is_web_url(document) else "")
        path = link[scheme.end() :] if (scheme := _FILE_URL.match(link)) else link
        if _SCHEME.match(path):
            return Place(link, refusal="it is neither a path here nor an http(s) address")
        folder = document.rpartition("/")[0]
        return _first_found(self._on_disk, _spellings(path), folder)

    def _on_the_web(self, link: str, base: str) -> Place:
        try:
            url = urldefrag(urljoin(base, link)).url
            if not is_web_url(url):
                return Place(link, refusal="a remote document can name only http(s) addresses")
            url = str(httpx.URL(url))
            host = urlsplit(url).netloc.rpartition("@")[2]
        except (ValueError, httpx.InvalidURL):
            return Place(link, refusal="it is not a usable address")
        if url not in self._hosts:
            return Place(url, refusal=f"to use it, add --allow-host {host}")
        return Place(url, Location(0, LocationKind.UPSTREAM, url))

    def _on_disk(self, name: str, folder: str) -> Place:
        address = os.path.normpath(name if name.startswith("/") else f"{folder}/{name}")
        directory, _, last = address.rpartition("/")
        try:
            file = f"{self._real_folder(directory or '/').rstrip('/')}/{last}"
            status = os.lstat(file)
            if stat.S_ISLNK(status.st_mode):
                file = os.path.realpath(file)
                status = os.stat(file)
        except (OSError, ValueError):
            return Place(address)
        if not stat.S_ISREG(status.st_mode) or not file.isprintable():
            return Place(address, refusal="it is not an ordinary file")
        if refusal := self._refusal(file):
            return Place(file, refusal=refusal)
        return Place(file, Location(0, LocationKind.FILE, file, status.st_size, status.st_mtime_ns))

    def _refusal(self, file: str) -> str:
        if why := self._private.of_file(file):
            return why
        if file.startswith(self._folders) and "/." not in file:
            return ""
        inside = [file[len(folder) - 1 :] for folder in self._folders if file.startswith(folder)]
        if not inside:
            return f"it is outside the import; to use it, add --allow-folder {Path(file).parent}"
        return "hidden files are not imported" if all("/." in part for part in inside) else ""


def folders_around(source: Path) -> list[Path]:
    """Where the links in a local source may lead without the operator naming more."""
    folder = source if source.is_dir() else source.parent
    if folder.name.lower() in _INNER_FOLDERS:
        return [folder.parent]
    names = [spelling for name in _SIDE_FOLDERS for spelling in (name, name.title())]
    beside = [] if source.is_dir() else [folder.parent / name for name in names]
    return [folder, *(side for side in beside if not os.path.islink(side))]


def _first_found(look: Callable[[str, str], Place], names: Sequence[str], base: str) -> Place:
    first = look(names[0], base)
    if first.location:
        return first
    others = (look(name, base) for name in names[1:])
    return next((each for each in others if each.location), first)


def _spellings(path: str) -> list[str]:
    """Links are URLs by the standard and plain paths by habit; macOS decomposes accents."""
    if path.isascii() and "%" not in path:
        return [path]
    names = unquote(path), path
    return [*dict.fromkeys(e for name in names for e in (name, unicodedata.normalize("NFD", name)))]
