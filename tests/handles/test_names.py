import csv
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from stdnum.iso7064 import mod_37_36

from handles import Handle, HandleError, explain_typo, mint, mint_soas, parse_handle, schemes_of
from handles.localnames import check_digit

HEX = "0123456789ABCDEF"
REAL = Path(__file__).parents[3] / "shared/data/handles/real-handles.tsv"
seeded = settings(derandomize=True, database=None, deadline=None)
numbers = st.integers(0, 2**64 - 1)


@pytest.mark.parametrize(
    "text",
    [
        "1839/Ab-1",
        " 1839/ab-1\n",
        "hdl:1839/AB-1",
        "HDL://1839/AB-1",
        "info:hdl/1839/AB-1",
        "1839%2FAB-1",
        "hdl.handle.net/1839/AB-1",
        "https://hdl.handle.net/hdl:1839/AB%2D1?noredirect#top",
        "https://archive.example/hdl/1839/AB-1",
        "https://archive.example/api/handles/1839/AB-1",
        "1839/AB-1@format=imdi",
    ],
)
def test_every_spelling_names_the_same_handle(text):
    assert parse_handle(text) == Handle("1839", "AB-1")


@pytest.mark.parametrize(
    "text",
    ["", "1839", "1839/", "/x", "x/y", "1839/a\nb", "1839/ a", "1839%2F%FF", "1/" + "x" * 999],
)
def test_what_is_not_a_handle_is_refused(text):
    with pytest.raises(HandleError):
        parse_handle(text)


def test_only_ascii_letters_ignore_case():
    assert parse_handle("1839/é") != parse_handle("1839/É")
    assert parse_handle("1839/ß") != parse_handle("1839/SS")


def test_a_handle_cannot_climb_out_of_a_url():
    assert parse_handle("1839/a#b?c").quoted == "1839/a%23b%3Fc"
    assert parse_handle("1839/../../x").quoted == "1839%2F..%2F..%2Fx"


@seeded
@given(st.text(max_size=30), st.sampled_from(["", "1839/", "hdl:1839/", "https://h/1839/"]))
def test_any_text_is_refused_or_survives_a_round_trip(text, start):
    try:
        handle = parse_handle(start + text)
    except HandleError:
        return
    assert parse_handle(f"https://proxy.example/{handle.quoted}") == handle


@seeded
@given(st.text(HEX, min_size=1, max_size=30))
def test_the_check_digit_agrees_with_stdnum(digits):
    assert check_digit(digits) == mod_37_36.calc_check_digit(digits, alphabet=HEX)


@seeded
@given(numbers, st.data())
def test_a_minted_handle_is_valid_and_no_single_slip_is(number, data):
    suffix = mint("1839", number).suffix
    assert "iso" in schemes_of(Handle("1839", suffix.lower()))
    place = data.draw(st.sampled_from([i for i, sign in enumerate(suffix) if sign != "-"]))
    wrong = data.draw(st.sampled_from(HEX.replace(suffix[place], "")))
    assert "iso" not in schemes_of(Handle("1839", suffix[:place] + wrong + suffix[place + 1 :]))


def test_real_handles_fit_their_schemes():
    if not REAL.exists():
        pytest.skip("the list of real handles is not on this machine")
    rows = list(csv.DictReader(REAL.read_text().splitlines(), delimiter="\t"))
    assert len(rows) > 300
    assert [r for r in rows if r["scheme"] not in schemes_of(parse_handle(r["handle"]))] == []


def test_the_mpi_scheme_covers_only_the_low_digits():
    digit = mod_37_36.calc_check_digit("EF" + "00ABCDEF" * 2, alphabet=HEX)
    for high in ("0000", "7777"):
        assert "mpi" in schemes_of(Handle("1839", f"00-{high}-0000-00AB-CDEF-{digit}"))


def test_soas_names():
    handle = mint_soas("2196", "e", "FILE", 255)
    assert (str(handle), schemes_of(handle)) == ("2196/E/file/0000-0000-0000-00FF", ["soas"])
    with pytest.raises(HandleError, match="SOAS"):
        mint_soas("2196", "Q", "file")
    with pytest.raises(HandleError, match="local ID"):
        mint("1839", 2**64)


def test_typos_are_explained():
    good = mint("1839", 1).suffix
    hints = {
        good.replace("0001", "0010"): "check digit",
        good.replace("0", "O", 1): "letter O",
        good + ".": "punctuation",
        good.replace("0000", "000", 1): "missing",
    }
    for suffix, hint in hints.items():
        assert hint in explain_typo(Handle("1839", suffix))
    assert explain_typo(Handle("1839", good)) is None
    assert explain_typo(Handle("1839", "ADMIN")) is None
