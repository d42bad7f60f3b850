import pytest

from catalogue.vocabulary import language
from gateway.catalogue.search_words import names_of


@pytest.mark.parametrize("given", ["Dutch", "RFC1766:x-sil-DUT", "nl"])
def test_a_language_is_known_by_its_iso_code_however_it_is_named(given):
    assert "nld" in names_of(language(given))
