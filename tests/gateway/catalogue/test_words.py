import pytest

from catalogue.vocabulary import language
from gateway.catalogue.language_names import names_of
from gateway.catalogue.search_words import keys_in, phrases_in, sort_key


@pytest.mark.parametrize("given", ["Dutch", "RFC1766:x-sil-DUT", "nl"])
def test_a_language_is_known_by_its_iso_code_however_it_is_named(given):
    assert "nld" in names_of(language(given))


@pytest.mark.parametrize(
    ("written", "typed"),
    [
        ("Hawaiʻi", "Hawaii Hawai'i Hawai`i Hawai’i Hawaiʻi"),
        ("Hawai'i", "Hawaii Hawaiʻi"),
        ("Juǀʼhoan", "Juhoan Ju|'hoan Ju/'hoan"),
        ("Ju/'hoan", "Juǀʼhoan"),
        ("ǃXóõ ǂKhomani Nǁng", "xoo !Xoo khomani ≠Khomani =Khomani Nng N||ng N//ng"),
        ("Yolŋu", "Yolngu Yolnu YOLŊU"),
        ("Kpɛlɛwoo Ɔkɔ Fɔ̀ngbè Eʋe", "kpelewoo oko fongbe eve"),
        ("Tłı̨chǫ Nuučaan̓uł Tromsø", "tlicho nuucaanul tromso"),
        ("Ɓasaá Ɗuwai Hənʔəm Mɨxe Maꞌdi", "basaa duwai henem mixe madi"),
        ("Günther's l'eau", "gunther Gunther's eau l’eau"),
        ("Stories of singing", "story stories sings storie*"),
    ],
)
def test_a_word_is_found_as_keyboards_allow(written, typed):
    keys = keys_in(written)
    for word in typed.split():
        [phrase] = phrases_in(word)
        known = keys | {key[:-1] for key in keys if phrase.is_prefix}
        assert any(known.issuperset(spelling) for spelling in phrase.spellings), word


def test_natural_order():
    labels = ["1", "02", "٣", "10", "a", "Été", "Ete 2", "ʻIo", "tape 9b", "Tape 10", "Z" * 999]
    assert [sort_key(label) for label in labels] == sorted(set(map(sort_key, labels)))
