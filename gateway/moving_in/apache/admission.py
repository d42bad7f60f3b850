"""Whom Apache and mod_shib admit, given the merged sections of a request."""

import re
from collections.abc import Iterator
from functools import cache, partial

from gateway.moving_in import addresses
from gateway.moving_in.apache.group_files import folded, read_group_file
from gateway.moving_in.apache.sections import ALL, ANY, HostRules, Requirement, Section, value_of
from gateway.moving_in.apache.server import Server
from gateway.moving_in.conditions import (
    ALWAYS,
    NEVER,
    SIGNED_IN,
    Condition,
    all_of,
    among,
    any_of,
    coming_from,
    negation,
)
from gateway.moving_in.remarks import NotUnderstoodError, Place, Remark, Remarks
from gateway.moving_in.shibboleth.people import Naming
from gateway.moving_in.shibboleth.request_map import Mapped, access_control

_NEED_NO_USER = ("all", "ip", "local", "method")
_RUNS = re.compile("httpd|cgi-script|server-parsed")  # in a media type that names a handler
_HARMLESS_SETTINGS = {
    *("requiresession", "requiresessionwith", "authtype", "applicationid", "redirecttossl"),
    *("exportassertion", "exportstdvars", "exportcookie", "exportduplicatevalues", "encoding"),
    *("entityid", "discoveryurl", "discoverypolicy", "target", "redirecterrors", "acsindex"),
    *("sessionerror", "accesserror", "metadataerror", "sslerror", "nameidformat"),
}


class Admission:
    def __init__(self, server: Server, naming: Naming, remarks: Remarks) -> None:
        self._naming, self._remarks = naming, remarks
        self._has_mod_shib = "shib" in server.modules
        self._group_file = cache(partial(read_group_file, user=server.user))

    def condition(self, section: Section, mapped: Mapped) -> Condition:
        """Raises NotUnderstoodError rather than guess."""
        hosts = section.hosts
        if hosts is None:
            return self._authorised(section, mapped)
        by_address = _by_address(hosts)
        if not hosts.satisfy_any:
            return by_address and all_of([by_address, self._authorised(section, mapped)])
        if by_address != ALWAYS:
            return any_of([by_address, self._authorised(section, mapped)])
        self._remarks.note(hosts.place, "with Satisfy Any and nothing denied, this is open to all")
        return ALWAYS

    def _authorised(self, section: Section, mapped: Mapped) -> Condition:
        """Apache asks twice: before anybody is signed in, and if that is not enough, after."""
        require, auth_type = section.require, section.settings.get("authtype")
        if require is None:
            if auth_type and auth_type.value != "none":
                raise NotUnderstoodError(auth_type.place, "Apache refuses AuthType with no Require")
            self._note_idle_request_map(mapped)
            return ALWAYS
        lines = list(_lines_of(require))
        for line in lines:
            if line.doubt:
                raise NotUnderstoodError(*line.doubt)
            if line.kind == ANY:
                raise NotUnderstoodError(line.place, "this limits only other methods than GET")
        at_once = self._granted(require, None, inverted=False)
        if at_once == ALWAYS or all(each.kind in _NEED_NO_USER for each in lines):
            self._note_idle_request_map(mapped)
            return at_once
        later = [self._session(section, mapped, require.place)]
        later.append(self._granted(require, section, inverted=False))
        if mapped.access_control is not None:
            later.append(access_control(mapped.access_control, self._naming))
        return any_of([at_once, all_of(later)])

    def _note_idle_request_map(self, mapped: Mapped) -> None:
        """Apache never asks mod_shib here, though whoever wrote the RequestMap expected it to."""
        wanted = mapped.settings.get("requiresession")
        if wanted and wanted.value in ("true", "1"):
            text = "requireSession has no effect where Apache has no Require that needs a user"
            self._remarks.note(wanted.place, text)

    def _session(self, section: Section, mapped: Mapped, place: Place) -> Condition:
        """What mod_shib itself demands. With a lazy session, it demands nothing."""
        own = {key[5:]: each for key, each in section.settings.items() if key.startswith("shib ")}
        for name in ("authtype", "shibapplicationid", "shibrequiresessionwith"):
            if name in section.settings:
                own[name.removeprefix("shib")] = section.settings[name]
        settings = mapped.settings | own
        auth_type = settings.get("authtype")
        if not auth_type or auth_type.value.lower() != "shibboleth":
            where = auth_type.place if auth_type else place
            raise NotUnderstoodError(where, "damlr converts only AuthType shibboleth")
        if value_of(section.settings, "shibdisable") == "on" or not self._has_mod_shib:
            raise NotUnderstoodError(place, "this needs mod_shib, which is off here")
        for doubt in (*mapped.doubts, *self._naming.provider.doubts):
            raise NotUnderstoodError(*doubt)
        for name, each in settings.items():
            if name not in _HARMLESS_SETTINGS or (
                name == "applicationid" and each.value != "default"
            ):
                text = f"damlr does not convert the setting {name}={each.value}"
                raise NotUnderstoodError(each.place, text)
        required = section.settings.get("shibrequiresession") or settings.get("requiresession")
        is_lazy = required is None or required.value.lower() in ("false", "0", "off")
        return ALWAYS if is_lazy and "requiresessionwith" not in settings else among(SIGNED_IN)

    def _granted(self, node: Requirement, section: Section | None, *, inverted: bool) -> Condition:
        """When it grants. Without a `section`, nobody is signed in yet.

        A negation never grants: it refuses, or has no say.
        """
        if node.negated:
            return NEVER
        if node.kind not in (ALL, ANY):
            return self._line(node, section, inverted=inverted)
        some = any_of(self._granted(each, section, inverted=inverted) for each in node.children)
        if node.kind == ANY:
            return some
        return all_of([some, self._not_refused(node, section, inverted=inverted)])

    def _not_refused(
        self, node: Requirement, section: Section | None, *, inverted: bool
    ) -> Condition:
        if node.negated:
            return negation(self._granted(node._replace(negated=False), section, inverted=True))
        if node.kind not in (ALL, ANY):
            return self._line(node, section, inverted=inverted)
        none = all_of(self._not_refused(each, section, inverted=inverted) for each in node.children)
        if node.kind == ALL:
            return none
        return any_of([none, self._granted(node, section, inverted=inverted)])

    def _line(self, line: Requirement, section: Section | None, *, inverted: bool) -> Condition:
        words, place = line.words, line.place
        match line.kind:
            case "all":
                return ALWAYS if words[0].lower() == "granted" else NEVER
            case "method":
                return NEVER if {"GET", "HEAD"}.isdisjoint(words) else ALWAYS
            case "ip":
                return coming_from(addresses.union(map(addresses.parse, words)))
            case "local" | "valid-user" if inverted:  # each holds for more people than we can say
                raise NotUnderstoodError(place, f"damlr does not convert a negated {line.kind}")
            case "local":
                return coming_from(addresses.union(map(addresses.parse, ["127", "::1"])))
            case _ if section is None:
                return NEVER
            case "shibboleth":
                return ALWAYS
            case "valid-user" | "shib-session":
                return among(SIGNED_IN)
            case "shib-attr":
                return self._naming.with_attribute(words, place, excluded=inverted)
            case "group":
                return any_of(self._group(each, section, place) for each in words)
        # In a shib-user line, a "!" turns the whole line round, from that word on.
        is_reversed = words[:1] == ("!",)
        if any(each.startswith("!") for each in words[is_reversed:]):
            raise NotUnderstoodError(place, "damlr converts a ! only before all the names")
        named = self._naming.named((each, place) for each in words[is_reversed:])
        return negation(named) if is_reversed else named

    def _group(self, name: str, section: Section, place: Place) -> Condition:
        file = value_of(section.settings, "authgroupfile")
        if not file:
            raise NotUnderstoodError(place, "no AuthGroupFile says who is in this group")
        members = self._group_file(file).get(folded(name), [])
        if not members:
            self._remarks.note(place, f"{file} lists nobody in the group {name}")
        return self._naming.named(members, label=name)


def running_instead(section: Section, name: str) -> Remark | None:
    """Apache may run a file, or filter it. Its source must then not be handed out."""
    endings = name.lower().split(".")[1:]
    keys = ["sethandler", "forcetype", "setoutputfilter"]
    keys += [
        f"add{kind} {each}" for each in endings for kind in ("handler", "type", "outputfilter")
    ]
    for key in keys:
        value = value_of(section.settings, key, "none")
        is_plain = value in ("none", "default-handler", "deflate", "brotli_compress")
        if _RUNS.search(value) if "type" in key.split()[0] else not is_plain:
            text = f"Apache passes these files through {value}, and does not just send them"
            return Remark(section.settings[key].place, text)
    return None


def _by_address(hosts: HostRules) -> Condition:
    if hosts.doubt:
        raise NotUnderstoodError(*hosts.doubt)
    both = [coming_from(hosts.allowed), coming_from(addresses.outside(hosts.denied))]
    return all_of(both) if hosts.denies_by_default else any_of(both)


def _lines_of(node: Requirement) -> Iterator[Requirement]:
    if not node.children:
        yield node
    for each in node.children:
        yield from _lines_of(each)
