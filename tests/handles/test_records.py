import random
from collections import Counter
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from handles.embedded import (
    Entry,
    checksum_of,
    format_readers,
    is_ours,
    parse_readers,
    public_values,
    rights_values,
)
from handles.locations import urls_of
from handles.records import Record, RecordError, Value, parse_values, values_to_json

A, B, C = "https://a.example/x", "https://b.example/x?y=1&z=2", "https://c.example/x"
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)
json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["handle", "index", "permissions"]), inner)
    ),
    max_leaves=4,
)
formats = st.sampled_from(["string", "hex", "base64", "admin", "vlist", "site", "other"])


def record(*pairs):
    return Record("1839/x", tuple(Value(i, *pair) for i, pair in enumerate(pairs, 1)))


def located(inner, chooseby=""):
    return record(("URL", C), ("10320/loc", f"<locations {chooseby}>{inner}</locations>"))


@seeded
@given(
    st.fixed_dictionaries(
        {
            "index": st.integers(0, 9) | json_values,
            "type": st.just("URL") | json_values,
            "data": json_values | st.fixed_dictionaries({"format": formats, "value": json_values}),
        },
        optional={"ttl": json_values, "permissions": st.just("1100") | json_values},
    )
)
def test_any_json_is_refused_or_survives_a_round_trip(given_value):
    try:
        values = parse_values([given_value])
    except RecordError:
        return
    assert repr(parse_values(values_to_json(values))) == repr(values)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"index": -1}, "not an index"),
        ({"index": True}, "not an index"),
        ({"type": None}, "index 1: type"),
        ({"data": "\ud800"}, "must be text"),
        ({"data": {"format": "hex", "value": "xyz"}}, "not hex"),
        ({"permissions": "12"}, "permissions"),
        ({"ttl": -5}, "ttl"),
        ({"ttl": "soon"}, "ISO"),
    ],
)
def test_a_malformed_value_is_refused_by_name(change, complaint):
    with pytest.raises(RecordError, match=complaint):
        parse_values({"index": 1, "type": "URL", "data": A} | change)


def test_a_record_lives_as_long_as_its_shortest_value():
    now = datetime(2030, 1, 1, tzinfo=UTC)
    values = [
        {"index": 1, "type": "A", "data": "", "ttl": ttl} for ttl in (90, "2030-01-01T00:01Z")
    ]
    held = Record("1839/x", tuple(parse_values(values)))
    assert held.seconds_to_live(now) == 60
    assert held.seconds_to_live(now + timedelta(days=1)) == 0


def test_our_record_lists_the_origin_first_and_a_copy_on_request():
    values = public_values(Entry(("MPI_LA", A), [("INL_LA", B)], "ab" * 32))
    ours = Record("1839/x", tuple(values))
    assert ours.texts("URL") == urls_of(ours) == [A, B]
    assert urls_of(ours, locatt="id:INL_LA") == [B, A]
    assert checksum_of(ours) == ("sha256", "ab" * 32)
    assert all(value.public and is_ours(value) for value in values)


def test_rights_are_private():
    values = rights_values(["INL_LA:b", "INL_LA:a"], set_handle="1839/s", statement="x")
    assert [(value.data, value.public) for value in values] == [
        ("INL_LA:a INL_LA:b", False),
        ("1839/s", False),
        ("x", False),
    ]


def test_locations_are_chosen_by_address_score_and_weight():
    near = located(
        f'<location href="{A}"/><location href="{C}2" weight="0" addresses="10.0.0.0/8"/>'
    )
    assert urls_of(near, address="10.1.1.1") == [f"{C}2", A, C]
    assert urls_of(near, address="192.0.2.1") == [A, f"{C}2", C]
    scored = located(f'<location href="{A}" score="1"/><location href="{C}2" score="2"/>')
    assert urls_of(scored)[0] == f"{C}2"
    weighted = located(f'<location href="{A}" weight="0.9"/><location href="{C}2" weight="0.1"/>')
    chance = random.Random(1)
    assert 160 < Counter(urls_of(weighted, chance=chance)[0] for _ in range(200))[A] < 195


def test_only_web_addresses_count():
    odd = ["javascript:alert(1)", "file:///etc/passwd", "https://a/\r\nX: y", "https://a\\@b/", A]
    assert urls_of(record(*(("URL", url) for url in odd))) == [A]


@pytest.mark.parametrize(
    "text",
    [
        "<locations>",
        "<other/>",
        '<!DOCTYPE locations [<!ENTITY e "x">]><locations/>',
        f"<locations>{'<location/>' * 101}</locations>",
    ],
)
def test_bad_location_xml_is_refused(text):
    with pytest.raises(RecordError, match="10320/loc"):
        urls_of(record(("10320/loc", text)))


@seeded
@given(st.sets(st.from_regex(r"[A-Z]{3}_LA:[a-zA-Z0-9.@'%-]{1,8}", fullmatch=True), max_size=5))
def test_a_list_of_readers_survives_a_round_trip(user_ids):
    assert parse_readers(f"“{format_readers(user_ids)}”\n") == sorted(user_ids)


def test_a_list_holds_nothing_but_user_ids():
    with pytest.raises(RecordError, match="'alice'"):
        parse_readers("INL_LA:bob alice")
    with pytest.raises(RecordError):
        format_readers(["INL_LA:bob INL_LA:eve"])


def test_checksums_as_other_archives_write_them():
    assert checksum_of(record(("checksum", "AB" * 16))) == ("md5", "ab" * 16)
    assert checksum_of(record(("CHECKSUM", "SHA-1:" + "ab" * 20))) == ("sha1", "ab" * 20)
    assert checksum_of(record()) is None
    with pytest.raises(RecordError, match="not a checksum"):
        checksum_of(record(("CHECKSUM", "sha256:" + "ab" * 16)))
