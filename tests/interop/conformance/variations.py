"""Variations of the test IdP's answer, each of which can be made for any service provider."""

import copy
import random
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta

from lxml import etree

from idp_bridge.names import NS, Profile
from tests.idp_bridge.scripted import SCOPE, Question, ScriptedIdp, key, signed, stamp
from tests.interop.conformance.differences import is_tolerated

ATTRIBUTES = {"eduPersonPrincipalName": [f"alice@{SCOPE}"]}
OTHER = "https://other.example/entity"
TIMES = {
    "IssueInstant",
    "NotBefore",
    "NotOnOrAfter",
    "AuthnInstant",
    "AuthenticationInstant",
}
# Each is well clear of both programs' limits, so that a slow machine gets the same answers.
MINUTES = (-1440, -20, -7, -3.5, -1, 1, 3.5, 7, 1440)
# shibd 3.4 crashes on a SAML 1.1 attribute statement with no subject, so it is not sent one.
_FATAL = ("AttributeStatement/Subject: left out", "AttributeStatement/Subject: moved up")


@dataclass(frozen=True)
class Edit:
    """`place` is a path of local names from the Response. `change` alters the element there."""

    place: str
    name: str
    change: Callable = field(compare=False, repr=False)

    def __str__(self):
        return f"{self.place}: {self.name}"

    def apply(self, response):
        steps = "".join(f"/{{*}}{step}" for step in self.place.split("/")[1:])
        node = response.find("." + steps)
        if node is not None:  # an earlier edit may have taken it away
            self.change(node)


@dataclass(frozen=True)
class Variation:
    """The IdP makes the `edits` and then signs. `damage` is done to what it has signed."""

    profile: Profile
    signing: str = "both"  # or "response", "assertion", "nothing"
    edits: tuple = ()
    damage: tuple = ()
    encrypted: bool = False
    signer: str = "idp"

    def __str__(self):
        parts = [f"{self.profile}, {self.signing} signed by {self.signer}"]
        parts += ["encrypted"] * self.encrypted + [str(each) for each in self.edits]
        return "; ".join(parts + [f"after signing, {each}" for each in self.damage])

    def answer(self, idp, question, certificate):
        """The fields that a browser brings to the service provider that asked."""

        def finish(xml):
            response = etree.fromstring(xml)
            for edit in self.edits:
                edit.apply(response)
            return self._damaged(self._sealed(idp, _text(response), certificate))

        assertion = idp.assertion(question, ATTRIBUTES)
        wrap = str if self.signing == "nothing" else self._sign
        return idp.answer(question, assertion, finish=finish, finish_wrapper=wrap)

    def _sealed(self, idp, xml, certificate):
        # As text, since lxml renames the prefixes of an element that is moved into another.
        response, parts = etree.fromstring(xml), []
        for node in response.findall("{*}Assertion"):
            part = _text(node)
            part = self._sign(part) if self.signing in ("both", "assertion") else part
            parts.append(idp.encrypted(part, certificate) if self.encrypted else part)
            response.replace(node, etree.Comment("assertion"))
        xml = _text(response)
        for part in parts:
            xml = xml.replace("<!--assertion-->", part, 1)
        return self._sign(xml) if self.signing in ("both", "response") else xml

    def _sign(self, xml):
        """An element that has lost its ID cannot be signed."""
        names = ("ID", "AssertionID", "ResponseID")
        ids = filter(None, map(etree.fromstring(xml).get, names))
        can_be_signed = any(each.startswith("_") and " " not in each for each in ids)
        return signed(xml, key(self.signer)) if can_be_signed else xml

    def _damaged(self, xml):
        response = etree.fromstring(xml)
        for edit in self.damage:
            edit.apply(response)
        return _text(response)


def signings(profile):
    return [
        Variation(profile, signing, encrypted=encrypted, signer=signer)
        for signing in ("both", "response", "assertion", "nothing")
        for encrypted in (False, True)[: 1 + profile.is_saml2]
        for signer in ("idp", "stranger")
    ]


def single_edits(profile):
    return [Variation(profile, edits=(edit,)) for edit in _edits(Variation(profile, "nothing"))]


def single_damages(profile):
    return [
        Variation(profile, signing, damage=(edit,))
        for signing in ("response", "assertion")
        for edit in _edits(Variation(profile, signing))
    ]


def every_single():
    """Nobody but the IdP handles an answer that is fetched by artifact, so those have no damage."""
    found = [each for profile in Profile for each in signings(profile) + single_edits(profile)]
    # Shibboleth reads an encrypted assertion with other code than a plain one.
    sealed = single_edits(Profile.SAML2_POST)
    found += [replace(each, signing="response", encrypted=True) for each in sealed]
    return found + single_damages(Profile.SAML2_POST) + single_damages(Profile.SAML1_POST)


def mixed(count, seed):
    """Several changes at once, under any way of signing. A tolerated one would excuse the rest."""
    chance, found = random.Random(seed), []
    for profile in (Profile.SAML2_POST, Profile.SAML2_ARTIFACT, Profile.SAML1_POST):
        edits, damages = (
            [each for each in _edits(Variation(profile, signing)) if not is_tolerated(each)]
            for signing in ("nothing", "both")
        )
        for _ in range(count // 3):
            is_damaged = not profile.uses_artifact and chance.random() < 0.3
            variation = Variation(
                profile,
                chance.choice(("both", "response", "assertion")),
                tuple(chance.sample(edits, chance.randint(1, 2))),
                tuple(chance.sample(damages, is_damaged)),
                encrypted=profile.is_saml2 and chance.random() < 0.3,
            )
            found.append(variation)
    return found


def _edits(plain):
    """Every edit of every element and attribute that the plain variation has."""
    idp, question = ScriptedIdp(), Question("urn:sp", "urn:acs", "_1", "", plain.profile)
    soap_id = "_2" if plain.profile.uses_artifact else None
    xml = idp.response(question, idp.assertion(question, ATTRIBUTES), soap_id=soap_id)
    found = []
    for node in etree.fromstring(plain._sealed(idp, xml, None)).iter():
        place = "/".join(_name(each) for each in reversed([node, *node.iterancestors()]))
        changes = _element_changes(node) | _additions(node)
        for name in node.attrib:
            changes |= _attribute_changes(name)
        found += [Edit(place, name, change) for name, change in changes.items()]
    return [each for each in dict.fromkeys(found) if not str(each).endswith(_FATAL)]


def _element_changes(node):
    changes = {"unknown child": lambda n: etree.SubElement(n, "{urn:example}Unknown")}
    if (parent := node.getparent()) is not None:
        changes["left out"] = lambda n: n.getparent().remove(n)
        changes["repeated"] = lambda n: n.addnext(copy.deepcopy(n))
        changes["in another namespace"] = lambda n: setattr(n, "tag", f"{{urn:example}}{_name(n)}")
        if len(parent) > 1:
            changes["moved first"] = lambda n: n.getparent().insert(0, n)
            changes["moved last"] = lambda n: n.getparent().append(n)
        if parent.getparent() is not None:
            changes["moved up"] = lambda n: n.getparent().addnext(n)
    if len(node):
        changes["emptied"] = lambda n: n.__delitem__(slice(None))
        changes["stray text"] = lambda n: setattr(n, "text", "text")
    elif node.text:
        changes |= {
            f"text {name}": lambda n, new=new: setattr(n, "text", new(n.text or ""))
            for name, new in _VALUES.items()
        }
        changes["comment in text"] = lambda n: _split_text(n, etree.Comment("note"))
        changes["instruction in text"] = lambda n: _split_text(n, etree.PI("note", "x"))
        changes["element in text"] = lambda n: _split_text(n, etree.Element("{urn:example}b"))
    return changes


_VALUES = {
    "empty": lambda old: "",
    "changed": lambda old: OTHER,
    "lengthened": lambda old: old + "0",
    "in capitals": str.upper,
    "padded": lambda old: f" {old} ",
}


def _attribute_changes(name):
    values = dict(_VALUES)
    if name in TIMES:
        values |= {
            f"{minutes:+g} minutes": lambda old, minutes=minutes: _in(minutes)
            for minutes in MINUTES
        }
        values["without a zone"] = lambda old: old.removesuffix("Z")
        values["with a fraction"] = lambda old: old.replace("Z", ".1234567Z")
        values["with an offset"] = lambda old: old.replace("Z", "+00:00")
    if name.endswith("ID"):  # Shibboleth remembers each ID
        values["changed"] = lambda old: f"_{secrets.token_hex()}"
    if name == "Value":
        values["with another prefix"] = lambda old: old.replace("p:", "", 1)
    if name in ("Recipient", "Destination"):
        values["with a query"] = lambda old: old + "?a=b"
    changes = {f"@{name} left out": lambda n: n.attrib.pop(name, None)}
    return changes | {
        f"@{name} {label}": lambda n, new=new: n.set(name, new(n.get(name, "")))
        for label, new in values.items()
    }


def _additions(node):
    """What the schema allows at this place, and the plain answer lacks."""

    def child(position, name, content="", attributes=""):
        namespace = NS["samlp"] if name == "Extensions" else None

        def add(parent):
            xmlns = namespace or etree.QName(parent).namespace
            xml = f'<{name} xmlns="{xmlns}" {attributes}>{content}</{name}>'
            parent.insert(len(parent) if position is None else position, etree.fromstring(xml))

        return {f"added {name} {attributes}".strip(): add}

    def attribute(name, label, value):
        return {f"added @{name} {label}": lambda n: n.set(name, value())}

    def times(name):
        return {
            k: v
            for m in (-7, 7)
            for k, v in attribute(name, f"{m:+} minutes", lambda m=m: _in(m)).items()
        }

    other = f"<Audience>{OTHER}</Audience>"
    formats = attribute(
        "Format", "entity", lambda: "urn:oasis:names:tc:SAML:2.0:nameid-format:entity"
    )
    formats |= attribute("Format", "other", lambda: OTHER)
    qualifiers = attribute("NameQualifier", "other", lambda: OTHER)
    if "SAML:2.0" in node.tag:
        known = {
            "Response": child(1, "Extensions", '<x xmlns="urn:example"/>'),
            "Issuer": formats | qualifiers,
            "Assertion": child(3, "Advice") | child(None, "AttributeStatement"),
            "NameID": qualifiers | attribute("SPNameQualifier", "other", lambda: OTHER),
            "Subject": child(1, "SubjectConfirmation", "", f'Method="{OTHER}"'),
            "SubjectConfirmationData": times("NotBefore")
            | attribute("Address", "other", lambda: "192.0.2.1"),
            "Conditions": child(None, "OneTimeUse")
            | child(None, "ProxyRestriction", "", 'Count="0"')
            | child(None, "Condition")
            | child(None, "AudienceRestriction", other),
            "AudienceRestriction": child(0, "Audience", OTHER),
            "AuthnStatement": times("SessionNotOnOrAfter")
            | child(0, "SubjectLocality", "", 'Address="192.0.2.1"'),
            "AuthnContext": child(None, "AuthnContextDeclRef", OTHER)
            | child(None, "AuthenticatingAuthority", OTHER),
            "Attribute": attribute("NameFormat", "other", lambda: OTHER),
            "Status": child(None, "StatusMessage", "Welcome"),
        }
    else:
        known = {
            "Assertion": child(1, "Advice"),
            "NameIdentifier": qualifiers,
            "Conditions": child(None, "DoNotCacheCondition")
            | child(None, "Condition")
            | child(None, "AudienceRestrictionCondition", other),
            "AudienceRestrictionCondition": child(0, "Audience", OTHER),
            "AuthenticationStatement": child(None, "SubjectLocality", "", 'IPAddress="192.0.2.1"'),
            "Status": child(None, "StatusMessage", "Welcome"),
        }
    return known.get(_name(node), {}) | attribute("Unknown", "attribute", lambda: "value")


def _split_text(node, inserted):
    text = node.text or ""
    node.text, inserted.tail = text[:2], text[2:]
    node.insert(0, inserted)


def _in(minutes):
    return stamp(datetime.now(UTC) + timedelta(minutes=minutes))


def _name(node):
    return etree.QName(node).localname


def _text(node):
    return etree.tostring(node, encoding="unicode", with_tail=False)
