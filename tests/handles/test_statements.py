import base64
import json
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from hypothesis import given, settings
from hypothesis import strategies as st

from handles import HandleError
from handles.records import RecordError
from handles.signing import PublicKey, SignatureError, SigningKey
from handles.statements import KIND, Statement, sign_statement, verify_statement

NOW = datetime(2030, 1, 1, tzinfo=UTC)
KEY, OTHER = SigningKey(SigningKey.generate_pem()), SigningKey(SigningKey.generate_pem())
STATEMENT = Statement(
    "1839/rights/1",
    7,
    NOW,
    NOW + timedelta(days=2),
    "restricted",
    {"INL_LA:Ann": None, "MPI_LA:bo": NOW + timedelta(hours=1)},
    date(2031, 1, 1),
    (("192.0.2.0", "192.0.2.255"),),
    hidden=True,
)
SIGNED = sign_statement(STATEMENT, KEY)


def unpack(part):
    return base64.urlsafe_b64decode(part + "==")


def verify(signed):
    return verify_statement(signed, KEY.public, "1839", NOW)


def test_a_statement_comes_back_whole_even_with_a_long_list():
    assert verify(SIGNED) == STATEMENT
    crowd = replace(STATEMENT, readers={f"INL_LA:user{n}": None for n in range(20_000)})
    assert verify(sign_statement(crowd, KEY)) == crowd


def test_it_is_a_plain_jws_that_any_library_can_check():
    covered, _, signature = SIGNED.rpartition(".")
    key = Ed25519PublicKey.from_public_bytes(unpack(KEY.public.jwk["x"]))
    key.verify(unpack(signature), covered.encode())
    assert json.loads(unpack(covered.split(".")[1]))["readers"] == "INL_LA:Ann MPI_LA:bo"


@pytest.mark.parametrize(
    ("signed", "complaint"),
    [
        (sign_statement(STATEMENT, OTHER), "not a valid one"),
        (sign_statement(replace(STATEMENT, set_handle="18390/rights/1"), KEY), "cannot speak"),
        (sign_statement(replace(STATEMENT, issued_at=NOW + timedelta(hours=1)), KEY), "future"),
        (KEY.sign("other+jwt", KEY.public.verify(KIND, SIGNED)), "is not a damlr-rights"),
        ("eyJhbGciOiJub25lIn0." + SIGNED.split(".")[1] + ".", "not a valid one"),
        ("W10.e30.", "not a valid one"),
        ("", "not a valid one"),
    ],
    ids=range(7),
)
def test_what_the_origin_did_not_sign_is_refused(signed, complaint):
    with pytest.raises(SignatureError, match=complaint):
        verify(signed)


@pytest.mark.parametrize("claim", [{"level": "wide"}, {"unless": "raining"}, {"readers": "bo"}])
def test_a_statement_that_we_do_not_fully_understand_is_refused(claim):
    with pytest.raises(RecordError):
        verify(KEY.sign(KIND, KEY.public.verify(KIND, SIGNED) | claim))


@settings(derandomize=True, database=None, deadline=None)
@given(st.integers(0, len(SIGNED) - 2), st.characters(codec="utf-8"))
def test_no_altered_character_goes_unnoticed(place, character):
    if SIGNED[place] != character:
        with pytest.raises(HandleError):
            verify(SIGNED[:place] + character + SIGNED[place + 1 :])


@pytest.mark.parametrize("change", [{"d": "AA"}, {"crv": "X25519"}, {"x": "AA"}, {"x": None}])
def test_only_a_public_signing_key_is_taken(change):
    with pytest.raises(SignatureError):
        PublicKey(KEY.public.jwk | change)
