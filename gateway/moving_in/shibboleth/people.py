"""From the names and attribute values in Shibboleth's rules to damlr's userIDs and members."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from gateway.moving_in.apache.group_files import folded
from gateway.moving_in.conditions import Condition, People, among, any_of
from gateway.moving_in.remarks import NotUnderstoodError, Place, Remarks
from gateway.moving_in.shibboleth.provider import ServiceProvider
from gateway.moving_in.shibboleth.sources import Source
from idp_bridge.assertion import NameId
from idp_bridge.errors import SamlError
from idp_bridge.metadata.model import Entity, IdpRole, Scope
from idp_bridge.sp.identity import EXTRA_PREFIX, directory_name, identify
from idp_bridge.sp.scopes import speaks_for
from idp_bridge.sp.trust import TrustedIdp
from policies import NotationError
from policies.principals import attribute_of, parse_principal

_IDENTIFIERS = {"eduPersonPrincipalName", "subject-id", "pairwise-id"}
_PERSISTENT_FORM = re.compile(r"([^!]+)!([^!]+)!(.+)")


class Naming:
    def __init__(self, provider: ServiceProvider, remarks: Remarks) -> None:
        self.provider, self._remarks = provider, remarks
        self.extra_attributes: dict[str, list[str]] = {}  # as the setting of that name has them
        self._labels = [each for each in provider.remote_user if each in provider.attributes]
        self._speakers = cache(self._speakers_for)

    def named(self, names: Iterable[tuple[str, Place]], label: str = "") -> Condition:
        """Those whose REMOTE_USER is one of these names."""
        members = set()
        for name, place in names:
            self._require_attributes()
            found = set(self._members_named(name, place))
            if not found:
                text = f"{name!r} is left out: no trusted IdP can give anybody that name"
                self._remarks.note(place, text)
            members |= found
        return among(People(frozenset(members), label, by_name=True))

    def with_attribute(self, words: Sequence[str], place: Place, *, excluded: bool) -> Condition:
        """`words` are an attribute's id and some values. A DENY must reach every IdP."""
        self._require_attributes()
        label, *values = words or [""]
        if excluded and any(each.may_grow for each in self.provider.sources):
            raise NotUnderstoodError(
                place, "a DENY of an attribute would miss IdPs that join later"
            )
        found = []
        for value in values:
            members = frozenset(self._members_having(label, value, place))
            if not members:
                raise NotUnderstoodError(place, f"no known IdP can send the {label} {value}")
            found.append(among(People(members, f"{label}-{value}")))
        return any_of(found)

    def _require_attributes(self) -> None:
        for doubt in self.provider.attribute_doubts:
            raise NotUnderstoodError(*doubt)

    def _members_named(self, name: str, place: Place) -> Iterator[str]:
        """REMOTE_USER is the first of its attributes that a person has."""
        for label in self._labels:
            attribute = self.provider.attributes[label]
            known_as = {directory_name(each) for each in attribute.names}
            if attribute.decoders == {"NameID"}:
                if found := _PERSISTENT_FORM.fullmatch(name):
                    self._check_policies(label, name)
                    yield from self._persistent_user_ids(*found.groups())
                    return
            elif attribute.is_scoped and "@" not in name:
                continue
            elif attribute.is_scoped and len(known_as) == 1 and known_as <= _IDENTIFIERS:
                self._check_policies(label, name)
                yield from self._scoped_user_ids(known_as.pop(), name, place)
                return
            elif (
                label == self._labels[0]
                and not {"@", "!"} & set(name)
                and not any(each.may_grow and len(each.idps) != 1 for each in self.provider.sources)
            ):
                yield from self._members_having(label, name.lower(), place)
                return
            else:
                text = f"damlr cannot tell who is {name!r}, since REMOTE_USER may be the {label}"
                raise NotUnderstoodError(place, text)

    def _scoped_user_ids(self, attribute: str, name: str, place: Place) -> Iterator[str]:
        scope = name.partition("@")[2]
        lowered = folded(name)  # a userID keeps the case of letters beyond ASCII
        if name != lowered:
            self._remarks.note(place, f"damlr ignores case, so {name} also names {lowered}")
        speakers = {source.federation_id for source, _idp in self._speakers(scope)}
        stand_in = Entity("", idp=IdpRole(scopes=(Scope(scope),)))
        for source in self.provider.sources:
            if source.federation_id in speakers or source.may_grow:
                try:
                    idp = TrustedIdp(stand_in, source.federation_id)
                    user_id = identify(idp, "", None, {attribute: (lowered,)}).user_id
                except SamlError:
                    raise NotUnderstoodError(place, f"{name!r} cannot be a userID") from None
                yield f"U:{user_id}"

    def _persistent_user_ids(self, issuer: str, audience: str, value: str) -> Iterator[str]:
        for source in self.provider.sources:
            is_listed = any(each.entity_id == issuer for each in source.idps)
            if audience == self.provider.entity_id and (is_listed or source.may_grow):
                idp = TrustedIdp(Entity(issuer, idp=IdpRole()), source.federation_id)
                sent = {"eduPersonTargetedID": (NameId(value[:1024]),)}
                yield f"U:{identify(idp, audience, None, sent).user_id}"

    def _members_having(self, label: str, value: str, place: Place) -> Iterator[str]:
        attribute = self.provider.attributes.get(label)
        if attribute is None:
            raise NotUnderstoodError(place, f"the attribute map has no attribute {label!r}")
        key = label.lower()
        is_usable = re.fullmatch("[a-z0-9_.-]{1,100}", key) and (
            attribute.is_scoped or attribute.is_plain
        )
        if not is_usable or self.extra_attributes.get(key, attribute.names) != attribute.names:
            raise NotUnderstoodError(place, f"damlr does not convert the attribute {label!r}")
        self._check_policies(label, value)
        self.extra_attributes[key] = attribute.names
        scope = value.partition("@")[2] if attribute.is_scoped else None
        for entity_id in dict.fromkeys(idp.entity_id for _source, idp in self._speakers(scope)):
            member = f"A:{EXTRA_PREFIX}{key}={value} idp={entity_id}"
            try:
                is_kept = attribute_of(parse_principal(member, "").key)[1] == value.casefold()
            except NotationError:
                is_kept = False
            if not is_kept:
                raise NotUnderstoodError(place, f"a group cannot name the value {value[:80]!r}")
            yield member

    def _check_policies(self, label: str, value: str) -> None:
        for policy in self.provider.policies:
            policy.check(label, value, is_scoped=self.provider.attributes[label].is_scoped)

    def _speakers_for(self, scope: str | None) -> list[tuple[Source, Entity]]:
        """The IdPs that may send a value with this scope. All may send one that has none."""
        return [
            (source, idp)
            for source in self.provider.sources
            for idp in source.idps
            if scope is None or speaks_for(TrustedIdp(idp, source.federation_id), scope)
        ]
