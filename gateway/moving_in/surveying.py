"""Walking the site's folders, and finding out whom Apache admits to each file."""

import os
import stat
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from gateway.base.errors import InputError
from gateway.moving_in.apache.admission import Admission, running_instead
from gateway.moving_in.apache.sections import Section, merged
from gateway.moving_in.apache.server import Server, Tree
from gateway.moving_in.audiences import NOBODY, Audience, Groups, InexpressibleError, audience_of
from gateway.moving_in.conditions import MAX_ALTERNATIVES, TooComplexError
from gateway.moving_in.remarks import NotUnderstoodError, Place, Remark, Remarks
from gateway.moving_in.shibboleth.request_map import Mapped
from policies import NotationError
from policies.paths import ROOT, is_within, join, lineage, parse_path

MAX_PATHS = 2_000_000
_LATER_FILE = "new-file"  # a folder gets the rights that a file of no special name would have
_PACKAGED = "/usr/share"


class Finding(NamedTuple):
    audience: Audience = NOBODY
    origin: Place | None = None  # of the rule that decides
    doubts: tuple[Remark, ...] = ()


@dataclass
class Survey:
    """By damlr's paths, which are the site's URL paths."""

    imports: dict[str, str] = field(default_factory=dict)  # the folder to import at each path
    findings: dict[str, Finding] = field(default_factory=dict)  # for files and folders
    files: set[str] = field(default_factory=set)
    groups: Groups = field(default_factory=Groups)


class Surveyor:
    def __init__(
        self, server: Server, admission: Admission, request_map: Mapped, remarks: Remarks
    ) -> None:
        self._server, self._admission, self._request_map = server, admission, request_map
        self._remarks, self._survey = remarks, Survey()
        self._judged = cache(self._judge)

    def survey(self, only: Sequence[str]) -> Survey:
        """`only` has the URL paths to move, or nothing for the whole site."""
        for tree, url, folder in self._starts(only):
            sections = Section()
            for step in reversed(lineage(folder)):
                sections = self._entering(sections, step, is_checked=is_within(step, tree.folder))
            self._survey.imports[parse_path(url)] = folder
            try:
                self._walk(url, folder, sections)
            except OSError as error:
                raise InputError(f"cannot read {error.filename}: {error.strerror}") from None
        return self._survey

    def _starts(self, only: Sequence[str]) -> list[tuple[Tree, str, str]]:
        """In the order in which Apache tries them."""
        starts: list[tuple[Tree, str, str]] = []
        for tree in reversed(self._server.trees):  # of two with the same files, prefer the root
            for url, folder in self._parts(tree, only):
                real = os.path.realpath(folder)
                others = [os.path.realpath(each) for *_, each in starts]
                if not os.path.isdir(folder):
                    self._remarks.note(tree.place, f"{folder} is not a folder, and is not moved")
                elif is_within(real, _PACKAGED) and not only:
                    self._remarks.note(tree.place, f"{folder} is part of a program: not moved")
                elif any(is_within(real, each) or is_within(each, real) for each in others):
                    text = f"{url} is not moved: it shows files that have another address too"
                    self._remarks.note(tree.place, f"{text}. To prefer it, choose with --only")
                else:
                    starts.append((tree, url, folder))
        if not starts:
            raise InputError("none of the site's folders is on this machine, or matches --only")
        return starts[::-1]

    def _parts(self, tree: Tree, only: Sequence[str]) -> Iterator[tuple[str, str]]:
        top = tree.url.rstrip("/") or ROOT
        if self._server.tree_at(join(top, _LATER_FILE)) is not tree:
            return
        if not only or any(is_within(top, each) for each in only):
            yield top, tree.folder
            return
        for url in only:
            if self._server.tree_at(join(url, _LATER_FILE)) is tree:
                yield url, tree.file_at(url)

    def _entering(self, outer: Section, folder: str, *, is_checked: bool = True) -> Section:
        sections = self._server.entering(outer, folder)
        text = ""
        if os.path.islink(folder) and not self._server.follows_links(outer):
            text = "this is a link, and Options does not let Apache follow it"
        elif is_checked and not self._server.user.may_use(os.stat(folder)):
            text = "Apache's user may not enter this folder"
        if text:
            return merged([sections, Section(doubts=[self._remarks.doubt(Place(folder), text)])])
        return sections

    def _walk(self, url: str, folder: str, sections: Section) -> None:
        """It passes over what `damlr import` does: hidden names, links and special files."""
        findings = self._survey.findings
        if url != ROOT:
            later = self._finding(join(url, _LATER_FILE), join(folder, _LATER_FILE), sections)
            findings.setdefault(parse_path(url), later)
        for name in sorted(os.listdir(folder)):
            file, address = join(folder, name), join(url, name)
            status = os.lstat(file)
            try:
                path = parse_path(address)
            except NotationError as error:
                self._remarks.note(Place(file), f"it is not moved: {error}")
                continue
            if name.startswith("."):
                continue
            if stat.S_ISDIR(status.st_mode):
                self._walk(address, file, self._entering(sections, file))
            elif not stat.S_ISREG(status.st_mode):
                self._remarks.note(Place(file), "links and special files are not moved")
            elif path in findings or not self._server.user.may_use(status):
                text = "Apache's user may not read this file"
                if path in findings:
                    text = f"another file has the path {path} too"
                findings[path] = Finding(doubts=(self._remarks.doubt(Place(file), text),))
                self._survey.files.add(path)
            else:
                findings[path] = self._finding(address, file, sections)
                self._survey.files.add(path)
            if len(findings) > MAX_PATHS:
                raise InputError(f"there are over {MAX_PATHS:,} files: move a part with --only")

    def _finding(self, url: str, file: str, folders: Section) -> Finding:
        sections = self._server.sections_for(folders, file, url)
        section, finding = self._judged(sections, self._request_map.at(url))
        doubts = [doubt for matches, doubt in section.doubts_by_url if matches(url)]
        serving = self._server.tree_at(url)
        if serving.file_at(url) != file:
            doubts.append(Remark(serving.place, "this Alias hides other files at its address"))
        if running := running_instead(section, os.path.basename(file)):
            doubts.append(running)
        if doubts:
            return Finding(doubts=(*finding.doubts, *(self._remarks.doubt(*d) for d in doubts)))
        return finding

    def _judge(
        self, kinds: tuple[tuple[Section, ...], ...], mapped: Mapped
    ) -> tuple[Section, Finding]:
        section = merged(map(merged, kinds))
        if section.doubts:
            return section, Finding(doubts=tuple(dict.fromkeys(section.doubts)))
        deciding = section.require or section.hosts
        origin = deciding.place if deciding else None
        where = origin or self._server.trees[-1].place
        try:
            audience = audience_of(self._admission.condition(section, mapped), self._survey.groups)
            return section, Finding(audience, origin)
        except NotUnderstoodError as error:
            doubt = error.remark
        except InexpressibleError as error:
            doubt = Remark(where, f"damlr's rules cannot say this: {error}")
        except TooComplexError:
            doubt = Remark(where, f"this admits people in over {MAX_ALTERNATIVES} different ways")
        return section, Finding(doubts=(self._remarks.doubt(*doubt),))
