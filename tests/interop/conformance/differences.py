"""Where damlr and Shibboleth SP are meant to differ. The SAML reference gives each one's reason."""

import re

# By the manual's name for each difference, a pattern of the variations that show it.
ONLY_WE_ACCEPT = {
    "Clocks that differ by 3 to 4 minutes": r"[+-]3\.5 minutes",
    "An answer that is 4 to 14 minutes old": r"@IssueInstant -7 minutes",
    "White space around a time or a text": r"(text|Instant|@NotBefore|@NotOnOrAfter) padded",
    "A scope in capitals": r"AttributeValue: (text|@Scope) in capitals",
    "An attribute with an unusual name format": (
        r"@(NameFormat other|AttributeNamespace (?!left|empty))"
    ),
    "A comment in an encrypted assertion": r"Assertion/\S+: comment in text",
    "Elements inside an attribute's value": r"AttributeValue: (unknown child|element in text)",
    "Conditions that limit what is kept or passed on": (
        r"added (OneTimeUse|ProxyRestriction|DoNotCacheCondition)"
    ),
    "An attribute statement with no attributes": r"Assertion: added AttributeStatement",
}
# The same, with the reason for which damlr refuses.
ONLY_WE_REFUSE = {
    "An answer to another request, or to none": ("wrong-request", r"@InResponseTo"),
    "A destination that is not exactly ours": ("wrong-recipient", r"@(Destination|Recipient)"),
    "An assertion with no audience": (
        "wrong-audience",
        r"Conditions: emptied|AudienceRestriction(Condition)?: left out",
    ),
    "Missing conditions, or an empty time": (
        "malformed",
        r"Conditions: (left out|@Not\w+ empty)",
    ),
    "Several assertions or authentications": (
        "malformed",
        r"(Assertion|AuthenticationStatement): repeated",
    ),
    "Statements about different subjects": ("wrong-subject", r"/NameIdentifier: "),
    "SAML 1.1 with a missing or unknown version": ("malformed", r"^saml1.*@M(aj|in)orVersion"),
    "SAML 1.1 with unknown parts": (
        "unsupported",
        r"^saml1.*(added @Unknown|Confirmation: unknown child)",
    ),
    "An issuer that is not exactly the IdP": (
        "wrong-issuer",
        r"@Issuer padded|Issuer: (added|left out|moved up)",
    ),
    "A broken signature that Shibboleth passes over": (
        "bad-signature",
        r"Signature(Value)?: unknown child|SignatureValue: repeated|signing, Response/Issuer: left",
    ),
    "An authentication in the future": ("not-yet-valid", r"encrypted.*@AuthnInstant \+"),
}


def is_tolerated(edit):
    return any(re.search(pattern, str(edit)) for pattern in ONLY_WE_ACCEPT.values())


def difference(variation, ours, theirs):
    """None if the two agree, else the manual's name for the difference. Raises if it has none."""
    if ours.user == theirs.user:
        return None
    known = ONLY_WE_ACCEPT
    if ours.user is None:
        known = {name: at for name, (why, at) in ONLY_WE_REFUSE.items() if why == ours.remark}
    elif theirs.user and ours.user != theirs.user.replace(" ", ""):
        known = {}  # each signed in somebody else
    for name, pattern in known.items():
        if re.search(pattern, str(variation)):
            return name
    raise AssertionError(f"{variation}\n  damlr: {ours}\n  Shibboleth: {theirs}")
