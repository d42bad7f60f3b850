"""What is proposed for Shibboleth's configuration."""

import hashlib
import shutil
import tomllib

import pytest

from gateway.base.settings import parse_settings
from tests.gateway.moving_in.old_site import IDP
from tests.idp_bridge.scripted import SAMPLES, needs_samples

A, B = "/c/a.wav", "/c/sub/b.wav"
FEED = """
<MetadataProvider type="XML" url="https://md.federation.example/all.xml">
  <MetadataFilter type="RequireValidUntil" maxValidityInterval="2419200"/>
  <MetadataFilter type="Signature" certificate="signer.pem"/>%s
</MetadataProvider>"""
POLICY = """<AttributeFilterPolicyGroup xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
<AttributeFilterPolicy><PolicyRequirementRule xsi:type="%s"/>
<AttributeRule attributeID="%s"><PermitValueRule xsi:type="Value" value="reader"/></AttributeRule>
</AttributeFilterPolicy></AttributeFilterPolicyGroup>"""


def settings_of(old):
    values = tomllib.loads((old.proposal / "settings.toml").read_text())
    return parse_settings({"id": "INL_LA", "url": "https://archive.example.org"} | values, "test")


def test_a_feed_becomes_a_source_and_names_are_granted_there_too(old):
    old.configure(inside=FEED % "")
    old.write({"www/c/sub/.htaccess": "Require user a+b@uni.example ben@abroad.example"})
    assert old.rights()["/c/sub"][1:] == [
        "U:FED_EX:a+b@uni.example R",
        "U:FED_EX:ben@abroad.example R",
        "U:UNI_EX:a+b@uni.example R",
    ]
    options = f"--id FED_EX --max-validity 28 --cert {old.folder}/signer.pem"
    wanted = {
        "damlr",
        "idp",
        "add",
        *options.split(),
        "--",
        "https://md.federation.example/all.xml",
    }
    lines = (old.proposal / "setup.sh").read_text().splitlines()
    assert wanted in [set(each.split()) for each in lines]
    assert (
        "U:EDU_GN:ben@abroad.example R" in old.rights("--id", "MPI_LA", "--id", "edu_gn")["/c/sub"]
    )
    assert "2 different IDs" in old.propose("--id", "MPI_LA", status=2)


@pytest.mark.parametrize(
    ("inside", "line"),
    [
        (FEED % '<MetadataFilter type="Include"/>', 6),
        ('<MetadataProvider type="Dynamic"/>', 3),
        (
            '<MetadataProvider type="Chaining"><MetadataFilter type="Exclude"/></MetadataProvider>',
            3,
        ),
    ],
)
def test_metadata_that_damlr_would_trust_more_widely_is_not_proposed(old, inside, line):
    old.configure(inside=inside)
    old.write({"www/c/sub/.htaccess": "Require all granted"})
    assert old.doubts() == {("shibboleth2.xml", line): [A]}
    assert "federation.example" not in (old.proposal / "setup.sh").read_text()


def test_a_session_hook_keeps_everything_restricted(old):
    old.configure(user='eppn" sessionHook="/Shibboleth.sso/AttrChecker')
    assert old.doubts() == {("shibboleth2.xml", 2): [A, B]}
    assert old.doubts("--ignore", "sessionHook") == {}


def test_an_attribute_is_kept_under_its_own_name(old):
    old.write({"www/c/sub/.htaccess": "Require shib-attr affiliation staff@uni.example"})
    member = f"A:saml.affiliation=staff@uni.example idp={IDP}"
    assert old.propose()["groups"] == {"apache-affiliation-staff-uni.example": [member]}
    extra = {"affiliation": ("urn:oid:1.3.6.1.4.1.5923.1.1.1.9",)}
    assert settings_of(old).saml.extra_attributes == extra


def test_a_deny_of_an_attribute_is_not_trusted_to_cover_a_feed(old):
    lines = "<RequireAll>\nRequire valid-user\nRequire not shib-attr entitlement x\n</RequireAll>"
    old.write({"www/c/sub/.htaccess": lines})
    assert old.rights()["/c/sub"] == ["registered", "G:apache-entitlement-x DENY"]
    old.configure(inside=FEED % "")
    assert old.doubts() == {(".htaccess", 3): [B]}


@pytest.mark.parametrize(
    ("applies", "attribute", "value", "passes"),
    [
        ("ANY", "entitlement", "reader", True),
        ("ANY", "*", "reader", True),
        ("ANY", "entitlement", "writer", False),
        ("ANY", "uid", "reader", False),
        ("Issuer", "entitlement", "reader", False),
    ],
)
def test_a_value_that_the_policy_may_drop_grants_nothing(old, applies, attribute, value, passes):
    old.configure(inside='<AttributeFilter type="XML" path="policy.xml"/>')
    old.write({"policy.xml": POLICY % (applies, attribute)})
    old.write({"www/c/sub/.htaccess": f"Require shib-attr entitlement {value}"})
    assert list(old.doubts().values()) == ([] if passes else [[B]])


@pytest.mark.parametrize(
    "inside", ['<AttributeResolver type="Transform"/>', '<AttributeFilter type="XML" path="gone"/>']
)
def test_attributes_that_may_be_rewritten_name_nobody(old, inside):
    old.configure(inside=inside)
    old.write({"www/c/sub/.htaccess": "Require user ana@uni.example"})
    assert old.doubts() == {("shibboleth2.xml", 3): [B]}


def test_a_name_loses_only_the_case_that_a_userid_ignores(old):
    old.write({"www/c/sub/.htaccess": "Require user ÄNA@Uni.example"})
    assert old.rights()["/c/sub"] == ["restricted", "U:UNI_EX:%C3%84na@uni.example R"]


def test_names_follow_remote_user(old):
    old.write({"www/c/sub/.htaccess": "Require user ana"})
    assert (old.rights()["/c/sub"], old.doubts()) == (["restricted"], {})
    old.configure(user="uid eppn")
    assert old.propose()["groups"] == {"apache-users": [f"A:saml.uid=ana idp={IDP}"]}
    old.write({"www/c/sub/.htaccess": "Require user ana@uni.example"})
    assert old.doubts() == {(".htaccess", 1): [B]}
    old.configure(user="eppn persistent-id")
    old.write(
        {"www/c/sub/.htaccess": f"Require user {IDP}!https://archive.example.org/shibboleth!Zz"}
    )
    digest = hashlib.sha256(f"{IDP}\nZz".encode()).hexdigest()[:40]
    assert old.rights()["/c/sub"] == ["restricted", f"U:UNI_EX:~{digest} R"]


@pytest.mark.parametrize(
    ("kind", "host", "contents", "restricted"),
    [
        ("Native", "A.example", "", []),
        ("Native", "b.example", "", [A, B]),
        ("Native", 'a.example" port="8443', "", [A, B]),
        ("XML", "a.example", "", [A, B]),
        ("Native", "a.example", '<PathRegex regex="x"/>', [A, B]),
        ("Native", "a.example", '<Path name="c/x"/><Path name="c/sub"/>', [A, B]),
        ("Native", "a.example", '<Path name="c/SUB" applicationId="other"/>', [B]),
        ("Native", "a.example", '<Path name="c/sub"><AccessControlProvider/></Path>', [B]),
        ("Native", "a.example", "<AccessControl><RuleRegex/></AccessControl>", [A, B]),
    ],
)
def test_doubts_in_a_request_map(old, kind, host, contents, restricted):
    mapped = f'<RequestMap><Host name="{host}">{contents}</Host></RequestMap>'
    mapper = f'<RequestMapper type="{kind}">{mapped}</RequestMapper>'
    old.configure("ServerName a.example", outside=mapper)
    assert old.doubts() == ({("shibboleth2.xml", 1): restricted} if restricted else {})


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("<SPConfig>", "not well-formed"),
        ("<Attributes/>", "shibboleth2.xml:1: expected <SPConfig>"),
        ("<SPConfig/>", "there is no <ApplicationDefaults"),
        ('<!DOCTYPE SPConfig [<!ENTITY a "b">]><SPConfig/>', "DOCTYPE"),
    ],
)
def test_a_file_that_is_not_shibboleths_is_named(old, text, complaint):
    old.write({"shibboleth2.xml": text})
    assert complaint in old.propose(status=2)


@needs_samples
@pytest.mark.parametrize(
    ("configuration", "attribute_map", "entity_id", "source"),
    [
        (
            "",
            "",
            "https://sp.example.org/shibboleth",
            "https://idp.example.org:9443/idp/shibboleth",
        ),
        (
            "3-",
            "1-",
            "https://www.shibboleth.example/sp/shibboleth",
            "/data/metadata/idp-metadata.xml",
        ),
    ],
)
def test_real_configurations(old, configuration, attribute_map, entity_id, source):
    shutil.copy(
        SAMPLES.parent / f"shibboleth/{configuration}shibboleth2.xml",
        old.folder / "shibboleth2.xml",
    )
    shutil.copy(
        SAMPLES.parent / f"shibboleth/{attribute_map}attribute-map.xml",
        old.folder / "attribute-map.xml",
    )
    [(place, files)] = old.doubts().items()  # its attribute-policy.xml is not among the samples
    assert (place[0], files, old.rights()) == ("shibboleth2.xml", [], {"/c": ["registered"]})
    settings = settings_of(old)
    assert (settings.saml.entity_id, settings.saml.discovery_url) == (entity_id, "")
    assert (settings.session.lifetime_hours, settings.session.idle_minutes) == (8, 60)
    assert f"-- {source}\n" in (old.proposal / "setup.sh").read_text()
    old.write({"www/c/sub/.htaccess": "Require user ana@uni.example"})
    # The first takes REMOTE_USER from uid, so the name could be anybody's.
    rules = ["U:IDP_XX:ana@uni.example R"] if configuration else []
    assert old.rights("--ignore", "AttributeFilter")["/c/sub"] == ["restricted", *rules]
