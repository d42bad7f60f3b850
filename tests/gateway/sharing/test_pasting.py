"""Reading pasted names and addresses."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.sharing.known_people import Suggestion
from gateway.sharing.pasting import Kind, entries_in


def read(text):
    return [f"{each.kind} {each.text}" for each in entries_in(text)]


TWO = ["address anna@x.org", "address o'neil@y.org"]


@pytest.mark.parametrize(
    "text",
    [
        "anna@x.org o'neil@y.org",
        '"Anna \\"Ann, B\\" D" <anna@x.org>, o\'neil@y.org',
        "\ufeffE-mail address\r\nanna@x.org\r\n\r\no'neil@y.org\r\nANNA@x.org\r\n",
        "To: \"Dvořák, Anna\" <anna@x.org>, Pat O'Neil\n <o'neil@y.org>",
        "Dvořák, Anna <anna@x.org>; O'Neil, Pat <o'neil@y.org>",
        "'anna@x.org'; 'o'neil@y.org'",
        "Name\tSurname\tEmail\nAnna\tDvořák, Dr\tanna@x.org\nPat\t\to'neil@y.org\t2027",
        "anna@x.org (Anna, at home), Pat [mailto:o'neil@y.org]",
        '"anna@x.org","o\'neil@y.org"',
        "\u202aanna@x.org\u202c\u00a0，o'neil＠y.org.",
        "U:anna@x.org, mailto:o'neil@y.org?subject=Hello",
        '"boss@z.org" <anna@x.org>, <o\'neil@y.org> (boss@z.org)',
    ],
)
def test_addresses_as_people_paste_them(text):
    assert read(text) == TWO


def test_names_userids_and_groups_among_addresses():
    assert read("Anna  Dvořák, COASTA:cora; U:MPI_LA:b@mpi.nl, g:Team, r@x.org\nStudents") == [
        "name Anna Dvořák",
        "userid COASTA:cora",
        "userid MPI_LA:b@mpi.nl",
        "group Team",
        "address r@x.org",
        "name Students",
    ]


addresses = st.from_regex(r"[a-z][a-z0-9+_'-]{0,6}[a-z]@[a-z]{1,5}\.org", fullmatch=True)
words = st.text("abcdeÅřü語", min_size=1, max_size=6)
names = st.lists(words, min_size=1, max_size=3).map(" ".join)
quoted = st.text("ab ,;:@<>()[]", max_size=12)


@st.composite
def written(draw):
    """An entry, and one of the ways to write it."""
    address, name, word = draw(addresses), draw(names), draw(words)
    ways = [address, f"<{address}>", f"{name} <{address}>", f"{address} ({name})"]
    ways += [f'"{draw(quoted)}" <{address}>', f"mailto:{address}"]
    return draw(
        st.sampled_from(
            [
                *(((Kind.ADDRESS, address), way) for way in ways),
                ((Kind.USER_ID, f"MPI_LA:{address}"), f"{name} <MPI_LA:{address}>"),
                ((Kind.GROUP, word), f"G:{word}"),
                ((Kind.NAME, name), name),
            ]
        )
    )


@settings(max_examples=150)
@given(
    st.lists(written(), max_size=6, unique_by=lambda each: each[0][1].casefold()),
    st.sampled_from([",", ", ", ";", " ; ", "\n", "\r\n", ",\n", "、"]),
)
def test_whatever_is_written_is_read_back(entries, separator):
    found = entries_in(separator.join(text for _entry, text in entries))
    assert [(each.kind, each.text) for each in found] == [entry for entry, _text in entries]


@settings(max_examples=300)
@given(st.text("ab@:.,; \t\n\"'<>()[]\\\x00\u200b") | st.text())
def test_any_text_gives_printable_entries_and_no_address_is_made_up(text):
    visible = "".join(each for each in text if each.isprintable() or each.isspace())
    for entry in entries_in(text):
        assert entry.text.isprintable()
        if entry.kind is Kind.ADDRESS and visible.isascii() and "\x00" not in text:
            assert entry.text.split() == [] or entry.text.split()[0] in visible


@settings(max_examples=150)
@given(st.text('a@:,;\n\t"<>\\ “”＜＞') | st.text())
def test_a_suggested_person_is_one_entry_whatever_they_call_themselves(name):
    assert read(Suggestion("person", name, "MPI_LA:eve").text) == ["userid MPI_LA:eve"]
