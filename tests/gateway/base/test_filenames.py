"""Names that any file system can hold, without one file taking another's place."""

import ntpath
import random
import unicodedata
from pathlib import PureWindowsPath

import pytest

from gateway.base.filenames import FileNames


def given(*wanted):
    return list(map(FileNames().take, wanted))


@pytest.mark.parametrize(
    ("wanted", "name"),
    [
        ("con/aux.txt", "con_/aux_.txt"),
        ("NUL .tar.gz", "NUL_ .tar.gz"),
        ("com¹/LPT9/conin$", "com¹_/LPT9_/conin$_"),
        ("console/con-1.wav/aux1", "console/con-1.wav/aux1"),
        ("../a\\..\\b: c./d ", "._/a_.._b_ c_/d_"),
        ("/歌/ŋ.wav", "歌/ŋ.wav"),
    ],
)
def test_one_name(wanted, name):
    assert given(wanted) == [name]


def test_folders_and_files_keep_apart_and_a_folder_keeps_its_files():
    assert given("who?/a", "who_", "Who_/a", "who?/b", "who?/B", "who*") == [
        *("who_/a", "(2) who_", "(3) Who_/a", "who_/b", "who_/(2) B", "(4) who_")
    ]
    assert given("who_", "who?/a") == ["who_", "(2) who_/a"]


def test_a_long_name_keeps_its_extension():
    first, second = given(
        "歌" * 100 + "1" + "a" * 30 + ".wav", "歌" * 100 + "2" + "a" * 30 + ".wav"
    )
    assert first != second
    assert all(len(each.encode()) <= 255 and each.endswith(".wav") for each in (first, second))


def test_no_two_random_paths_ever_meet():
    chance = random.Random(19)
    pieces = ["a", "A", "?", "_", ".", " ", "con", "(2) ", "é", "e\u0301", "ı", "I", "/", "/", "\\"]
    wanted = ["".join(chance.choices(pieces, k=chance.randint(1, 6))) for _ in range(3000)]
    names = given(*wanted)
    files = {unicodedata.normalize("NFC", name).upper() for name in names}
    folders = {file[:at] for file in files for at, letter in enumerate(file) if letter == "/"}
    assert (len(files), files & folders) == (len(wanted), set())
    is_reserved = getattr(ntpath, "isreserved", lambda part: PureWindowsPath(part).is_reserved())
    for part in {part for name in names for part in name.split("/")}:
        assert part == part.rstrip(". ") != ""
        assert not is_reserved(part)
