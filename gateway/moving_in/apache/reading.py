"""Reading the files, and doing what Apache does on the way: Include, Define and <IfModule>."""

import glob
import operator
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from gateway.base.errors import InputError
from gateway.base.textfiles import decode, read_bytes
from gateway.moving_in.apache import patterns, syntax
from gateway.moving_in.apache.permissions import ServerUser
from gateway.moving_in.apache.syntax import Directive
from gateway.moving_in.remarks import NotUnderstoodError, Place, Remarks

MAX_FILE_BYTES = 10_000_000
MAX_INCLUDED_FILES = 10_000
MAX_DEPTH = 100  # of sections and included files together
MAX_HTACCESS_LINE = 8190  # Apache's own limit

_ALWAYS_THERE = {"core", "http_core", "so", "unixd", "log_config", "logio", "version", "watchdog"}
_VARIABLE = re.compile(r"\$\{([^}:]*)\}")
_EXPORT = re.compile(r"""^export (\w+)=["']?([\w./-]*)(?:\$SUFFIX)?([\w./-]*)["']?$""", re.M)
_VERSION = re.compile(r"(!?)(==?|[<>]=?)? ?(\d{1,4})(?:\.(\d{1,4})(?:\.(\d{1,4}))?)?", re.ASCII)
_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class Reader:
    def __init__(self, file: Path, defines: Iterable[str], remarks: Remarks) -> None:
        """`defines` are NAME, as for Apache's -D, or NAME=VALUE, as in its environment."""
        self.modules = set(_ALWAYS_THERE)
        self._file = os.path.abspath(file)
        self._root = os.path.dirname(self._file)
        self._remarks = remarks
        self._files_read = 0
        self._defined = {each for each in defines if "=" not in each}
        self._values = _debian_environment(Path(self._root, "envvars"))
        self._values |= dict(each.split("=", 1) for each in defines if "=" in each)

    def configuration(self) -> tuple[Directive, ...]:
        try:
            found = tuple(self._included(self._file, 0))
        except NotUnderstoodError as error:
            raise InputError(str(error)) from None
        # One site's file alone would seem to open what the main file restricts.
        if "authz_core" not in self.modules:
            raise InputError(
                f"{self._file} does not load mod_authz_core, so it is not the main file of an "
                "Apache 2.4. If modules are built in, add a LoadModule line for each to a copy"
            )
        return found

    def htaccess(self, file: str, user: ServerUser) -> tuple[Directive, ...]:
        text = text_as_apache_reads_it(file, user)
        for number, line in syntax.logical_lines(text):
            if len(os.fsencode(line)) > MAX_HTACCESS_LINE:
                raise NotUnderstoodError(Place(file, number), "the line is too long for Apache")
        return tuple(self._expanded(syntax.parse(text, file), 0, acts=False))

    def path(self, name: str) -> str:
        """Relative names start from ServerRoot."""
        return os.path.normpath(os.path.join(self._root, name))

    def _included(self, file: str, depth: int) -> Iterator[Directive]:
        self._files_read += 1
        if depth > MAX_DEPTH or self._files_read > MAX_INCLUDED_FILES:
            raise InputError(f"{file} includes itself, or too many files are included")
        if os.path.isdir(file):
            for name in sorted(os.listdir(file)):
                yield from self._included(os.path.join(file, name), depth + 1)
            return
        data = read_bytes(Path(file), MAX_FILE_BYTES)
        try:
            text = decode(data, file)
        except InputError:
            if b"\0" in data:
                raise
            text = os.fsdecode(data)  # Apache reads bytes, so an old code page does no harm
        yield from self._expanded(syntax.parse(text, file), depth, acts=True)

    def _expanded(
        self, directives: Iterable[Directive], depth: int, *, acts: bool
    ) -> Iterator[Directive]:
        """Without `acts`, as in .htaccess, Include and its like are passed on undone."""
        for each in map(self._with_values, directives):
            if self._remarks.skips(each.place, each.spelling):
                continue
            holds = self._holds(each)
            if holds is not None:
                yield from self._expanded(each.children if holds else (), depth + 1, acts=acts)
            elif each.fault or not acts or each.name not in _ACTIONS or not each.words:
                is_sure = not each.name.startswith(("<if", "<else", "<macro"))
                children = self._expanded(each.children, depth + 1, acts=acts and is_sure)
                yield replace(each, children=tuple(children))
            elif each.name.startswith("include"):
                yield from self._include(each, depth + 1)
            else:
                self._act(each.name, *each.words[:2])

    def _with_values(self, directive: Directive) -> Directive:
        rest = _VARIABLE.sub(lambda found: self._values.get(found[1], found[0]), directive.rest)
        unknown = _VARIABLE.search(rest)
        fault = f"{unknown[0]} has no value: give it with --define" if unknown else ""
        return replace(directive, rest=rest, fault=fault)

    def _act(self, name: str, subject: str, value: str | None = None) -> None:
        if name == "serverroot":
            self._root = os.path.normpath(subject)
        elif name == "loadmodule":
            self.modules.add(_module_name(subject))
        elif name == "undefine":
            self._defined.discard(subject)
            self._values.pop(subject, None)
        else:
            self._defined.add(subject)
            self._values |= {} if value is None else {subject: value}

    def _include(self, directive: Directive, depth: int) -> Iterator[Directive]:
        name = self.path(directive.words[0])
        files = sorted(glob.glob(name if patterns.has_wildcard(name) else glob.escape(name)))
        # glob passes over a folder that it may not read, and the rules in it would be missed.
        folder = os.path.dirname(re.split(r"[*?[]", name)[0])
        try:
            os.listdir(folder)
        except PermissionError:
            raise InputError(f"{directive.place}: {folder} cannot be read") from None
        except OSError:
            files = []
        if not files and directive.name == "include":
            yield replace(directive, fault="there is no such file")
        for file in files:
            yield from self._included(file, depth)

    def _holds(self, section: Directive) -> bool | None:
        """Whether the contents of a conditional section count. None if that is not known."""
        if section.fault or not section.rest:
            return None
        if section.name == "<ifversion":
            return _version_holds(" ".join(section.words))
        subject, negated = "".join(section.words[:1]), section.rest.lstrip("\"'").startswith("!")
        subject = subject.removeprefix("!")
        if section.name == "<ifdefine" and subject:
            if subject not in self._defined:
                advice = f"if Apache is started with -D {subject}, give --define {subject}"
                self._remarks.note(section.place, f"{subject} is taken as not defined: {advice}")
            return (subject in self._defined) != negated
        if section.name == "<ifmodule" and subject:
            if subject in _NOT_SHIB:
                text = f"Apache knows mod_shib only by that name, and finds no {subject}"
                self._remarks.note(section.place, text)
                return negated
            return (_module_name(subject) in self.modules) != negated
        return None


_ACTIONS = {"serverroot", "loadmodule", "define", "undefine", "include", "includeoptional"}
_NOT_SHIB = ("mod_shib.c", "shib_module")


def text_as_apache_reads_it(file: str, user: ServerUser) -> str:
    """For the files that Apache reads at each request, where it forgives no other encoding."""
    try:
        if not os.path.isfile(file):
            raise InputError("it is missing, or is not a plain file")
        if not user.may_use(os.stat(file)):
            raise InputError("Apache's user may not read this file")
        data = read_bytes(Path(file), MAX_FILE_BYTES)
    except InputError as error:
        raise NotUnderstoodError(Place(file), str(error).removeprefix(f"{file}: ")) from None
    if b"\xef\xbb\xbf" in data or re.search(rb"[\0\x1a]|\r(?![\r\n]|\Z)", data):
        cause = "it is saved in a form that Apache misreads"
        advice = "save it as UTF-8 without a byte order mark, and with LF or CRLF line ends"
        raise NotUnderstoodError(Place(file, 1), f"{cause}: {advice}")
    return os.fsdecode(data)


def _module_name(text: str) -> str:
    """`alias` for alias_module and mod_alias.c. Other spellings name no module."""
    if text in ("mod_shib", "mod_shib.cpp"):
        return "shib"
    if text in ("event.c", "worker.c", "prefork.c"):
        return f"mpm_{text[:-2]}"
    found = re.fullmatch(r"(\w+)_module|mod_(\w+)\.c|(core|http_core)\.c|util_(ldap)\.c", text)
    return found[found.lastindex or 0] if found else f"?{text}"


def _version_holds(test: str) -> bool | None:
    """Known if the answer is the same for every release of Apache 2.4."""
    if not (found := _VERSION.fullmatch(test)):
        return None
    wanted = tuple(int(part or 0) for part in found.groups()[2:])
    compare = _COMPARE.get(found[2], operator.eq)
    answers = {compare((2, 4, patch), wanted) for patch in (1, max(wanted[2], 1), 10_000)}
    return answers.pop() != bool(found[1]) if len(answers) == 1 else None


def _debian_environment(file: Path) -> dict[str, str]:
    """The plain values that Debian's `envvars` script exports. The script is never run."""
    text = os.fsdecode(read_bytes(file, MAX_FILE_BYTES)) if file.is_file() else ""
    return {name: start + end for name, start, end in _EXPORT.findall(text)}
