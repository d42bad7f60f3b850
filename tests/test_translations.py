"""Every message is marked, and has a sound translation in each language that we ship."""

import re
from collections import Counter

import polib
import pytest
from jinja2 import Environment, nodes

from gateway.base import i18n
from tests import translations
from tests.site import ROOT

PLACEHOLDER = re.compile(r"%(?:\(\w+\))?.", re.DOTALL)
MARKUP = re.compile(r'<[^>]*>?|[>&"]')  # templates trust a translation as HTML
# The same in every language.
NAMES = re.compile(r"\b(?:[A-Z]{2,}|BibTeX|WebVTT|WebDAV|Dublin Core|damlr|hdl|userID)\b")


def faults_in(entry):
    english = entry.msgid_plural or entry.msgid
    for text in entry.msgstr_plural.values() or [entry.msgstr]:
        if not text.strip() or entry.fuzzy:
            yield "is not translated"
            continue
        wanted, given = (PLACEHOLDER.findall(each) for each in (english, text))
        if "%(" not in english:
            is_sound = given == wanted
        elif len(entry.msgstr_plural) > 1 and text == entry.msgstr_plural[0]:
            is_sound = set(given) <= set(wanted)  # a singular may spell its number out
        else:
            is_sound = set(given) == set(wanted)
        if not is_sound:
            yield "has other placeholders"
        if Counter(MARKUP.findall(text)) - Counter(MARKUP.findall(english)):
            yield 'has a <, >, & or " of its own'


@pytest.mark.parametrize("tag", sorted(set(i18n.NAMES) - {"en"}))
def test_no_message_is_missing_outdated_or_broken(tag):
    stored = polib.pofile(translations.file_of(tag))
    assert {each.msgid: each.msgid_plural or None for each in stored} == translations.messages(), (
        "run: python -m tests.translations"
    )
    assert [f"{each.msgid!r} {fault}" for each in stored for fault in faults_in(each)] == []


@pytest.mark.parametrize("wrong", ["", "Hola", "%(nombre)s", '"%(name)s"', "%(name)s 5 % a"])
def test_a_broken_translation_is_noticed(wrong):
    assert list(faults_in(polib.POEntry(msgid="Hello, %(name)s", msgstr=wrong)))


def unmarked_in(source):
    """The words that a template shows whatever the language."""
    source = re.sub(r"{% block width %}.*?{% endblock %}", "", source)  # a class
    tree = Environment(extensions=["jinja2.ext.i18n"], autoescape=True).parse(source)
    page = " ".join(each.data for each in tree.find_all(nodes.TemplateData))
    page = re.sub(r"<(code|pre|script|style|svg)\b.*?</\1>|&\w+;", "", page, flags=re.DOTALL)
    said = re.findall(r'\s(?:alt|title|aria-label)="([^"]*)"', page)
    text = " ".join([re.sub("<[^>]*>", " ", page), *said])
    return re.findall("[A-Za-z]{2,}", NAMES.sub("", text))


def test_no_template_has_words_that_are_not_marked():
    assert unmarked_in('<p title="Tip">{{ _("Yes") }} or no</p>') == ["or", "no", "Tip"]
    files = ROOT.glob("gateway/*/templates/**/*.html")
    found = {str(each.relative_to(ROOT)): unmarked_in(each.read_text()) for each in files}
    assert {file: words for file, words in found.items() if words} == {}


def test_a_page_is_translated_from_what_is_shipped(site):
    page = site.browser().get("/search", headers={"Accept-Language": "zh"}).text
    assert "登录" in page
    assert "Sign in" not in page
