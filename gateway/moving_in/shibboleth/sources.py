"""Each <MetadataProvider> as the arguments of `damlr idp add`."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from gateway.base.errors import InputError
from gateway.base.textfiles import read_bytes
from gateway.moving_in.remarks import NotUnderstoodError
from gateway.moving_in.shibboleth.documents import Node
from idp_bridge import xmldoc
from idp_bridge.errors import SamlError
from idp_bridge.metadata.model import Entity
from idp_bridge.metadata.reader import MAX_METADATA_BYTES, read_entities
from policies.names import parse_federation_id

_HARMLESS_FILTERS = ("EntityRole", "EntityRoleWhiteList", "EntityAttributes", "UIInfo")
_DAY = 86_400


@dataclass(frozen=True)
class Source:
    federation_id: str
    location: str
    options: tuple[str, ...]
    idps: tuple[Entity, ...]  # as far as a copy on this machine tells

    @property
    def may_grow(self) -> bool:
        """Whether IdPs that we have not seen can come from it."""
        return "://" in self.location or "--cert" in self.options or not self.idps


def read_source(provider: Node, given_id: str | None, taken: Sequence[str]) -> Source:
    """Nothing is downloaded. For a URL, Shibboleth's backing file says which IdPs there are."""
    folder = os.path.dirname(provider.file)
    file, url = provider.path(folder, "path", "file"), provider.get("url", "uri", "baseUrl")
    if provider.kind not in ("XML", "MDQ") or not (file or url):
        text = f"damlr does not convert this <MetadataProvider> of the type {provider.kind!r}"
        raise NotUnderstoodError(provider.place, text)
    options = ("--mdq",) * (provider.kind == "MDQ") + tuple(_filter_options(provider, folder))
    copy = provider.path(folder, "backingFilePath") if url else file
    cached = provider.path("/var/cache/shibboleth", "backingFilePath")
    idps = _idps_in(copy) or _idps_in(cached)
    if not idps and provider.kind == "XML":
        text = f"no IdP could be read from {copy or 'a backing file'}"
        provider.remarks.note(provider.place, f"{text}, so no rule names an attribute from here")
    federation_id = parse_federation_id(given_id) if given_id else _new_id(url, idps, taken)
    return Source(federation_id, url or file, options, idps)


def _filter_options(provider: Node, folder: str) -> Iterator[str]:
    days, is_signed = 0, False
    for each in provider.chained("MetadataFilter"):
        if each.kind == "Signature" and each.get("certificate"):
            is_signed = True
            yield from ("--cert", each.path(folder, "certificate"))
        elif each.kind == "RequireValidUntil":
            seconds = each.get("maxValidityInterval")
            days = -(-int(seconds) // _DAY) if re.fullmatch("[0-9]{1,9}", seconds) else 7
        elif each.kind not in _HARMLESS_FILTERS:
            text = f"damlr has no {each.kind!r} filter, and would trust IdPs that it keeps out"
            raise NotUnderstoodError(each.place, text)
    for each in provider.children():
        if each.name.endswith("MetadataFilter") and each.name != "MetadataFilter":
            raise NotUnderstoodError(each.place, f"damlr does not convert <{each.name}>")
    if is_signed:
        yield from ("--max-validity", str(days))


def _idps_in(file: str) -> tuple[Entity, ...]:
    with suppress(InputError, SamlError):
        if os.path.isfile(file):
            data = read_bytes(Path(file), MAX_METADATA_BYTES)
            found = read_entities(xmldoc.parse(data, max_bytes=MAX_METADATA_BYTES))
            return tuple(each for each in found if isinstance(each, Entity) and each.idp)
    return ()


def _new_id(url: str, idps: Sequence[Entity], taken: Sequence[str]) -> str:
    """UNI_EX for uni.example.org."""
    scopes = {scope.value for each in idps if each.idp for scope in each.idp.scopes}
    domain = ""
    if len(scopes) == 1:
        [domain] = scopes
    elif url or len(idps) == 1:
        with suppress(ValueError):
            host = urlsplit(url or idps[0].entity_id).hostname or ""
            domain = ".".join(host.split(".")[-2:])
    first, second, *_ = [*re.findall("[A-Z0-9]+", domain.upper()), "IDP", "XX"]
    name = f"{first[:3]:X<3}_{second[:2]:X<2}"
    others = (f"{name[:3]}{number:03}" for number in range(2, len(taken) + 3))
    return next(each for each in (name, *others) if each not in taken)
