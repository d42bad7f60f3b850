"""shibboleth2.xml: the service provider's name, keys, sessions, IdPs and attributes."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from gateway.base.errors import InputError
from gateway.moving_in.remarks import NotUnderstoodError, Place, Remark, Remarks
from gateway.moving_in.shibboleth.attributes import Attribute, AttributePolicy, read_attribute_map
from gateway.moving_in.shibboleth.documents import Node, contents_of, read_document
from gateway.moving_in.shibboleth.sources import Source, read_source
from idp_bridge.names import SHIBBOLETH_HANDLER
from idp_bridge.urls import is_secure_url


class ServiceProvider:
    """`doubts` keep everything restricted that needs a session."""

    def __init__(self, file: Path, federation_ids: Sequence[str], remarks: Remarks) -> None:
        self.root = read_document(os.path.abspath(file), "SPConfig", remarks)
        application = self.root.child("ApplicationDefaults")
        if application is None or not application.get("entityID"):
            raise InputError(f"{self.root.place}: there is no <ApplicationDefaults entityID=…>")
        self._application, self._remarks = application, remarks
        self.place = application.place
        self.entity_id = application.get("entityID")
        self.remote_user = application.get("REMOTE_USER").split()
        self.doubts: list[Remark] = []
        self.sources: list[Source] = []
        self.attributes: dict[str, Attribute] = {}
        self.policies: list[AttributePolicy] = []
        self.attribute_doubts: list[Remark] = []  # these keep only what names people restricted
        self._read_sources(federation_ids)
        self._read_attributes()
        if application.get("sessionHook") and not remarks.skips(self.place, "sessionHook"):
            self._doubt(self.place, "the sessionHook may turn people away, and is not converted")
        for each in application.children("ApplicationOverride"):
            remarks.note(each.place, "an <ApplicationOverride> is not converted")

    def settings(self) -> dict[str, dict[str, object]]:
        """For damlr.toml, by table."""
        saml: dict[str, object] = {"entity_id": self.entity_id, "shibboleth_urls": True}
        sessions = self._application.child("Sessions")
        if sessions is None:
            return {"saml": saml}
        if sessions.get("handlerURL") not in ("", SHIBBOLETH_HANDLER):
            saml["shibboleth_urls"] = False
            text = "damlr cannot keep this handlerURL: register its own endpoints with the IdPs"
            self._remarks.note(sessions.place, text)
        if sessions.get("checkAddress") in ("true", "1"):
            self._remarks.note(sessions.place, "damlr does not check the address of a sign-in")
        for sso in sessions.children("SSO"):
            url = sso.get("discoveryURL")
            if default := sso.get("entityID"):
                text = f"everybody was sent to {default}; damlr offers all the IdPs that it trusts"
                self._remarks.note(sso.place, text)
            elif sso.get("discoveryProtocol") == "SAMLDS" and is_secure_url(url):
                saml["discovery_url"] = url
            elif url:
                self._remarks.note(sso.place, "damlr's own chooser replaces this discovery service")
        session: dict[str, object] = {
            "lifetime_hours": min(max(_seconds(sessions, "lifetime", 28_800) // 3600, 1), 8760),
            "idle_minutes": min(max(_seconds(sessions, "timeout", 3600) // 60, 2), 525_600),
        }
        return {"saml": saml, "session": session}

    def key_pairs(self) -> list[tuple[str, str]]:
        """The files of each key and its certificate, with the pair that signs first."""
        folder, pairs = os.path.dirname(self.root.file), list[tuple[str, str]]()
        resolvers = self._application.chained("CredentialResolver")
        for each in sorted(resolvers, key=lambda each: each.get("use") == "encryption"):
            pair = each.path(folder, "key"), each.path(folder, "certificate")
            if not all(pair) or each.get("password") or len(pairs) == 2:
                self._remarks.note(each.place, "this key is not copied: see `damlr saml key`")
            elif pair not in pairs:
                pairs.append(pair)
        return pairs

    def _read_sources(self, federation_ids: Sequence[str]) -> None:
        providers = list(self._application.chained("MetadataProvider"))
        given = [each.upper() for each in federation_ids]
        if given and not len(given) == len(set(given)) == len(providers):
            wanted = f"{len(providers)} different IDs"
            raise InputError(f"--id must be given for each <MetadataProvider> in turn: {wanted}")
        if not providers:
            self._remarks.note(self.place, "there is no <MetadataProvider>, so nobody can sign in")
        try:
            for chain in self._application.children("MetadataProvider"):
                _refuse_filters_on_chains(chain)
        except NotUnderstoodError as error:
            self._doubt(*error.remark)
            return
        for number, each in enumerate(providers):
            taken = [source.federation_id for source in self.sources]
            try:
                self.sources.append(read_source(each, given[number] if given else None, taken))
            except NotUnderstoodError as error:
                self._doubt(*error.remark)

    def _read_attributes(self) -> None:
        for name in ("AttributeExtractor", "AttributeResolver", "AttributeFilter"):
            for each in self._application.chained(name):
                try:
                    self._read_plugin(each)
                except InputError as error:
                    self.attribute_doubts.append(self._remarks.doubt(each.place, str(error)))

    def _read_plugin(self, plugin: Node) -> None:
        match plugin.name, plugin.kind:
            case "AttributeExtractor", "XML":
                read_attribute_map(contents_of(plugin, "Attributes"), self.attributes)
            case "AttributeFilter", "XML":
                root = contents_of(plugin, "AttributeFilterPolicyGroup")
                self.policies.append(AttributePolicy(root))
            case ("AttributeResolver", "Query") | ("AttributeExtractor", "Metadata" | "Assertion"):
                pass
            case _:
                raise InputError(f"damlr does not convert an {plugin.name} of type {plugin.kind!r}")

    def _doubt(self, place: Place, text: str) -> None:
        self.doubts.append(self._remarks.doubt(place, text))


def _refuse_filters_on_chains(provider: Node) -> None:
    if provider.kind == "Chaining":
        for each in provider.children("MetadataFilter"):
            raise NotUnderstoodError(each.place, "damlr does not convert a filter on a chain")
        for each in provider.children("MetadataProvider"):
            _refuse_filters_on_chains(each)


def _seconds(node: Node, name: str, default: int) -> int:
    """To Shibboleth, 0 means no limit."""
    text = node.get(name) or str(default)
    if not re.fullmatch("[0-9]{1,12}", text):
        raise InputError(f"{node.place}: {name} must be a number of seconds, not {text[:40]!r}")
    return int(text) or 10**12
