from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pytest
from lxml import etree

from idp_bridge import encryption, messages, signature, xmldoc
from idp_bridge.assertion import NameId
from idp_bridge.metadata.model import Contact
from idp_bridge.metadata.reader import parse_entities
from idp_bridge.names import NS, Profile
from idp_bridge.sp import description, saml1
from idp_bridge.sp.description import Description
from tests.idp_bridge.scripted import key
from tests.idp_bridge.sp.journey import service
from tests.peers import require

KINDS = ("administrative", "technical", "support", "security")
COMPLETE = Description(
    name="Example Language Archive",
    description="Recordings and texts of endangered languages.",
    information_url="https://sp.example.org/about",
    privacy_url="https://sp.example.org/privacy",
    logo_url="https://sp.example.org/logo.png",
    organization="Example Institute",
    organization_url="https://example.org/",
    contacts=tuple(Contact(kind, f"{kind}@example.org", "Ana", "Dvořák") for kind in KINDS),
    categories=(description.RESEARCH_AND_SCHOLARSHIP, description.CODE_OF_CONDUCT_V1),
    sirtfi=True,
)


@pytest.fixture(scope="module")
def oasis():
    require("saml-schemas")
    files = {path.name: path for path in Path("/usr/share/xml").glob("*/*.xsd")}

    class Local(etree.Resolver):
        def resolve(self, url, _, context):
            return self.resolve_filename(str(files[url.rpartition("/")[2]]), context)

    schemas = {
        "md": "saml-schema-metadata-2.0.xsd",
        "samlp": "saml-schema-protocol-2.0.xsd",
        "saml1p": "cs-sstc-schema-protocol-1.1.xsd",
        "mdui": "sstc-saml-metadata-ui-v1.0.xsd",
        "mdattr": "sstc-metadata-attr.xsd",
        "idpdisc": "sstc-saml-idp-discovery.xsd",
        "init": "sstc-request-initiation.xsd",
    }
    imports = "".join(
        f'<import namespace="{NS[prefix]}" schemaLocation="{name}"/>'
        for prefix, name in schemas.items()
    )
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(Local())
    combined = f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>'
    return etree.XMLSchema(etree.fromstring(combined, parser))


SILENT = Description("New", required_attributes=(), optional_attributes=())


@pytest.mark.parametrize("about", [COMPLETE, Description("New"), SILENT])
def test_our_metadata_is_valid(oasis, about):
    oasis.assertValid(etree.fromstring(description.metadata(service(next_key=key("next")), about)))


def test_our_messages_are_valid(oasis):
    header = "urn:sp", "https://idp.example.org/", datetime.now(UTC)
    for message in (
        messages.authn_request(*header, consumer_url="https://sp.example.org/", binding="urn:b"),
        messages.authn_request(
            *header,
            consumer_url="https://sp.example.org/",
            binding="urn:b",
            contexts=["urn:c"],
            force=True,
            name_id_format="urn:f",
        ),
        messages.artifact_resolve(*header, artifact="AAQ="),
        messages.logout_request(*header, name_id=NameId("x"), session_index="1"),
        messages.logout_response(*header, in_response_to="_1", partial=True),
        saml1.artifact_request(["AAE="], header[2]),
        saml1.attribute_query(NameId("x"), "urn:sp", header[2]),
    ):
        oasis.assertValid(signature.sign(message, key("sp")))


def test_filled_in_it_meets_the_clarin_list():
    own = replace(service(), signing_key=key("large", 3072))
    assert list(description.shortcomings(own, COMPLETE)) == []
    root = xmldoc.parse(description.metadata(own, COMPLETE))

    def values(path):
        return root.xpath(path, namespaces=NS)

    for once in ("init:RequestInitiator", "idpdisc:DiscoveryResponse", "ds:X509Certificate"):
        assert len(values(f"//{once}")) == 1
    assert values("//md:KeyDescriptor/@use") == []
    assert {url[:8] for url in values("//@Location")} == {"https://"}
    assert {name[:8] for name in values("//md:RequestedAttribute[@isRequired]/@Name")} == {
        "urn:oid:"
    }
    assert len(values("//mdui:UIInfo/*[@xml:lang='en']")) == 4
    assert len(values("//md:ContactPerson[md:GivenName and md:SurName]")) == 4
    assert values("//@remd:contactType") == ["http://refeds.org/metadata/contactType/security"]


def test_what_is_lacking_is_named_and_nothing_is_promised_by_default():
    lacking = "\n".join(description.shortcomings(service(), Description("New")))
    for word in ("name", "description", "privacy_url", "logo_url", "technical", "3072"):
        assert word in lacking
    assert b"refeds.org" not in description.metadata(service(), Description("New"))


def test_it_offers_the_four_profiles_gcm_and_the_next_key_but_not_the_previous():
    own = service(next_key=key("next"), previous_key=key("stranger"))
    [entity] = parse_entities(description.metadata(own, COMPLETE))
    assert [each.binding for each in entity.sp.assertion_consumers] == [p.binding for p in Profile]
    assert entity.sp.encryption_methods[0] == encryption.AES256_GCM
    assert entity.sp.encryption_certificates == tuple(
        key(n).certificate_der for n in ("sp", "next")
    )
