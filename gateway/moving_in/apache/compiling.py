"""From directives to sections. Whatever is not known to be harmless becomes a doubt."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from gateway.moving_in import addresses
from gateway.moving_in.apache import directives, patterns
from gateway.moving_in.apache.patterns import Matcher
from gateway.moving_in.apache.permissions import ServerUser
from gateway.moving_in.apache.reading import Reader
from gateway.moving_in.apache.sections import ALL, ANY, HostRules, Requirement, Section, Setting
from gateway.moving_in.apache.syntax import Directive
from gateway.moving_in.remarks import NotUnderstoodError, Remark, Remarks

_REQUIREMENTS = ("require", ALL, ANY, "<requirenone")
_HOST_RULES = ("order", "allow", "deny", "satisfy")
_METHODS = {"GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS", "PATCH", "CONNECT", "PROPFIND"}
_METHODS |= {"PROPPATCH", "MKCOL", "COPY", "MOVE", "LOCK", "UNLOCK"}
_ELSEWHERE = re.compile("redirect(permanent|temp)?|scriptalias|proxypass")
_ELSEWHERE_BY_REGEX = re.compile("(redirect|scriptalias|alias|proxypass)match")
_CONDITIONALS = ("<if", "<else")
_PLAIN_SETTINGS = ("authtype", "sethandler", "forcetype", "setoutputfilter")
_SHIB_FLAGS = ("shibrequiresession", "shibdisable")


class Compiler:
    def __init__(self, reader: Reader, remarks: Remarks) -> None:
        self._reader, self._remarks = reader, remarks

    def section(self, contents: Iterable[Directive]) -> Section:
        section = Section()
        self._fill(section, contents)
        return section

    def matching(self, opening: Directive) -> Section:
        """A <Directory>, <Files> or <Location>, or the Match form of one."""
        section = self.section(opening.children)
        if section.files and not opening.name.startswith("<directory"):
            section.doubts.append(self._doubt(opening, "Apache takes no <Files> in this section"))
        try:
            section.matches = self._matcher(opening)
        except ValueError as error:
            # It could apply anywhere, and must neither open nor be missed.
            is_idle = all(directives.is_harmless(each.name) for each in opening.children)
            return Section(doubts=[] if is_idle else [self._doubt(opening, str(error))])
        return section

    def htaccess(self, file: str, overrides: frozenset[str], user: ServerUser) -> Section:
        """A fault anywhere in the file makes Apache refuse everything below it."""
        try:
            contents = self._reader.htaccess(file, user)
        except NotUnderstoodError as error:
            return Section(doubts=[self._remarks.doubt(*error.remark)])
        if objections := list(self._objections(contents, overrides)):
            return Section(doubts=objections)
        section = self.section(contents)
        section.doubts += [doubt for each in section.files for doubt in each.doubts]
        return section

    def _objections(self, found: Iterable[Directive], allowed: frozenset[str]) -> Iterator[Remark]:
        modules = self._reader.modules
        for each in found:
            objection = directives.objection_in_htaccess(each.name, allowed, modules)
            if each.name == "require" and not objection:
                kind = _kind_of_require(each)[0]
                if modules.isdisjoint(directives.PROVIDERS.get(kind, ())):
                    objection = "damlr does not convert this kind of Require, or Apache lacks it"
            if objection or not (each.rest or each.name.startswith("<require")):
                yield self._doubt(each, objection or "its arguments are missing")
            yield from self._objections(each.children, allowed)

    def _matcher(self, opening: Directive) -> Matcher:
        if opening.fault or not any(opening.words[-1:]):
            raise ValueError(opening.fault or "it names nothing")
        pattern = opening.words[-1]
        if len(opening.words) > 1 + (opening.words[0] == "~"):
            raise ValueError("it names more than one thing")
        if is_regex(opening):
            return patterns.regex(pattern)
        if opening.name == "<directory":
            return patterns.wildcard(folder_named(opening))
        if opening.name == "<location" and not patterns.has_wildcard(pattern):
            return patterns.url_prefix(pattern)
        return patterns.wildcard(pattern)

    def _fill(self, section: Section, contents: Iterable[Directive]) -> None:
        for each in contents:
            try:
                self._take(section, each)
            except ValueError as error:
                section.doubts.append(self._doubt(each, str(error)))
            except NotUnderstoodError as error:
                section.doubts.append(self._remarks.doubt(*error.remark))

    def _take(self, section: Section, directive: Directive) -> None:
        name = directive.name
        if directives.is_harmless(name) or name == "<macro":  # a macro counts where it is used
            return
        if name in ("<files", "<filesmatch"):
            section.files.append(self.matching(directive))
        elif name.startswith(_CONDITIONALS):
            if not all(directives.is_harmless(each.name) for each in directive.children):
                raise ValueError(directive.fault or "damlr cannot tell when this applies")
        elif directive.fault:
            raise ValueError(directive.fault)
        elif name in _REQUIREMENTS:
            self._add_requirement(section, self._requirement(directive, ANY, inverted=False))
        elif name in ("<limit", "<limitexcept"):
            self._limit(section, directive)
        elif name in _HOST_RULES:
            section.hosts = section.hosts or HostRules(directive.place)
            self._host_rule(section.hosts, directive)
        elif name == "authmerging":
            section.merging = _choice(directive, "off", "and", "or")
        elif _ELSEWHERE.fullmatch(name) or _ELSEWHERE_BY_REGEX.fullmatch(name):
            self._served_elsewhere(section, directive)
        else:
            for key, value in self._settings(directive):
                section.settings[key] = Setting(value, directive.place)

    def _settings(self, directive: Directive) -> Iterator[tuple[str, str]]:
        name, words = directive.name, directive.words
        lowered = [each.lower() for each in words]
        match name, len(words):
            case _, 1 if name in _PLAIN_SETTINGS:
                yield name, lowered[0]
            case _ if name in _SHIB_FLAGS:
                yield name, _choice(directive, "on", "off")
            case "authgroupfile", 1:
                yield name, self._reader.path(words[0])
            case "shibrequestsetting", 2:
                yield f"shib {lowered[0]}", words[1]
            case "shibrequiresessionwith" | "shibapplicationid", 1:
                yield name, words[0]
            case "addhandler" | "addtype" | "addoutputfilter", count if count > 1:
                yield from ((f"{name} {each.lstrip('.')}", lowered[0]) for each in lowered[1:])
            case "allowoverride", _:
                yield name, " ".join(lowered)
            case "allowoverridelist" | "sslverifyclient", 1 if lowered == ["none"]:
                pass
            case "options", _:
                yield from _followed_links(lowered)
            case _:
                raise ValueError("damlr does not convert this, and it may refuse somebody")

    def _add_requirement(self, section: Section, new: Requirement) -> None:
        """Lines that stand side by side are alternatives."""
        before = section.require or Requirement(ANY, new.place)
        kept = (each for each in (*before.children, new) if each.kind != "other methods")
        section.require = before._replace(children=tuple(kept))

    def _requirement(self, directive: Directive, parent: str, *, inverted: bool) -> Requirement:
        """`inverted` says whether it stands within a negation."""
        place = directive.place
        if directive.name == "require":
            kind, words, negated = _kind_of_require(directive)
        else:
            kind, words = ALL if directive.name == ALL else ANY, ()
            negated = directive.name == "<requirenone"
        fault = directive.fault or _fault_in(kind, words)
        if directive.name not in _REQUIREMENTS:
            fault = "damlr converts only Require lines and their containers here"
        elif negated and (parent == ANY or inverted):
            fault = "a negation must stand in <RequireAll>, and in no other negation"
        elif directive.name != "require" and (directive.rest or not directive.children):
            fault = "it must hold Require lines, and take no arguments"
        if fault:
            raise NotUnderstoodError(place, f"{directive}: {fault}")
        children = tuple(
            self._requirement(each, kind, inverted=inverted or negated)
            for each in directive.children
        )
        doubt = None
        if directive.name == "require" and (reason := _not_converted(kind, words)):
            doubt = self._doubt(directive, reason)
        return Requirement(kind, place, words, negated, children, doubt)

    def _limit(self, section: Section, limit: Directive) -> None:
        if not limit.words or not _METHODS.issuperset(limit.words):
            raise ValueError("damlr does not know all these methods")
        if any(each.name.startswith(("<files", "<limit")) for each in limit.children):
            raise ValueError("it holds another section than a Require container")
        if {"GET", "HEAD"}.isdisjoint(limit.words) == (limit.name == "<limitexcept"):
            self._fill(section, limit.children)
            return
        # What holds for other methods still takes the place of the outer section's rules.
        others = self.section(limit.children)
        section.doubts += others.doubts
        if others.require:
            self._add_requirement(section, Requirement("other methods", limit.place))
        if others.hosts:
            section.hosts = section.hosts or HostRules(limit.place)
        if others.settings or others.merging or others.doubts_by_url:
            raise ValueError("it holds more than Require, Order, Allow, Deny and Satisfy")

    def _host_rule(self, hosts: HostRules, directive: Directive) -> None:
        if directive.name == "satisfy":
            hosts.satisfy_any = _choice(directive, "all", "any") == "any"
            return
        if directive.name == "order":
            order = _choice(directive, "deny,allow", "allow,deny", "mutual-failure")
            hosts.denies_by_default = order != "deny,allow"
            return
        word, *sources = [each.lower() for each in directive.words] or [""]
        if word != "from" or not sources:
            raise ValueError("Apache expects 'from' and some addresses")
        named = []
        for source in sources:
            if source == "all":
                named.append(addresses.EVERYWHERE)
            elif re.fullmatch(r"env=.*|[\w.-]*[g-z][\w.-]*", source):
                hosts.doubt = self._doubt(directive, "damlr knows no host names or variables")
            else:
                named.append(addresses.parse(source))
        if directive.name == "allow":
            hosts.allowed = addresses.union([hosts.allowed, *named])
        else:
            hosts.denied = addresses.union([hosts.denied, *named])

    def _served_elsewhere(self, section: Section, directive: Directive) -> None:
        words = directive.words
        if directive.name in ("redirect", "redirectmatch") and words:
            is_status = re.fullmatch(r"(?i)\d{3}|permanent|temp|seeother|gone", words[0])
            words = words[bool(is_status) :]
        if words[1:2] == ["!"]:  # an exception from a ProxyPass
            return
        is_by_regex = directive.name.endswith("match")
        text = "Apache serves no file at these addresses"
        if not words or not (is_by_regex or (words[0].startswith("/") and len(words) > 1)):
            raise ValueError(text)
        matches = patterns.regex(words[0]) if is_by_regex else patterns.url_prefix(words[0])
        section.doubts_by_url.append((matches, self._doubt(directive, text)))

    def _doubt(self, directive: Directive, text: str) -> Remark:
        return self._remarks.doubt(directive.place, f"{directive}: {text}")


def is_regex(opening: Directive) -> bool:
    return opening.name.endswith("match") or opening.words[:1] == ["~"]


def folder_named(opening: Directive) -> str:
    """A <Directory>'s path, with single slashes and one at its end."""
    path = "".join(opening.words[-1:])
    if not path.startswith("/") or {".", ".."} & set(path.split("/")):
        raise ValueError("damlr converts only a whole path, without . or .. in it")
    return re.sub("/+", "/", path + "/")


def _choice(directive: Directive, *choices: str) -> str:
    value = " ".join(directive.words).lower()
    if value not in choices:
        raise ValueError(f"Apache expects {' or '.join(choices)}")
    return value


def _kind_of_require(directive: Directive) -> tuple[str, tuple[str, ...], bool]:
    words = directive.words
    negated = "".join(words[:1]).lower() == "not"
    kind, *rest = words[negated:] or [""]
    return kind, tuple(rest), negated


def _fault_in(kind: str, words: tuple[str, ...]) -> str:
    """What Apache itself would refuse in a Require line."""
    if kind == "all" and [each.lower() for each in words] not in (["granted"], ["denied"]):
        return "Apache expects granted or denied"
    if kind == "method" and not _METHODS.issuperset(words):
        return "damlr does not know all these methods"
    if kind == "ip":
        with suppress(ValueError):
            if [addresses.parse(each) for each in words]:
                return ""
        return "Apache expects addresses or networks"
    return ""


def _not_converted(kind: str, words: tuple[str, ...]) -> str:
    if kind in ("host", "env", "shib-plugin", "authnContextClassRef", "authnContextDeclRef"):
        return "damlr's rules have nothing like this"
    if kind not in directives.PROVIDERS:
        return "damlr does not convert this kind of Require"
    if "" in words:
        return "it has an empty word"
    if kind in ("user", "group") and any(re.search(r"^!|%\{|\$\d|\\", each) for each in words):
        return "damlr converts only plain names"
    if kind in ("user", "shib-user", "shib-attr") and any(re.match("!?~", each) for each in words):
        return "damlr's rules have no regular expressions"
    return ""


def _followed_links(options: list[str]) -> Iterator[tuple[str, str]]:
    known = {"all", "none", "indexes", "includes", "includesnoexec", "execcgi", "multiviews"}
    known |= {"followsymlinks", "symlinksifownermatch"}
    signed = {each.startswith(("+", "-")) for each in options}
    if len(signed) > 1 or not known.issuperset(each.lstrip("+-") for each in options):
        raise ValueError("Apache does not take these options together")
    if {"all", "followsymlinks", "+followsymlinks"} & set(options):
        yield "followsymlinks", "on"
    elif signed == {False} or "-followsymlinks" in options:
        yield "followsymlinks", "off"
