"""Finding what must be withheld in text that people have written."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

WITHHELD = "[withheld]"

_FILES = "wav|mp3|mp4|m4a|mpe?g|mov|avi|mkv|mxf|webm|flac|og[ga]|aiff?|jpe?g|tiff?|png|zip"
_FILES += "|eaf|trs|textgrid|flextext|cha|exb"
_FILES += "|m4v|mts|m2ts|wm[av]|ogv|opus|aac|3gp|heic|gif|bmp|tar(?:\\.[a-z2]{2,3})?|tgz|7z"
_FILES += "|imdi|cmdi"  # a record that is kept elsewhere has all that is withheld here
_HOST = r"[\w-]{1,63}(?:\.[\w-]{1,63}){0,8}\.[a-z]{2,24}\b"
_REST = r"""[^\s<>"]{0,2000}[^\s<>".,;:)]"""
_DAY = r"(?:(?:\d{1,2}(?:st|nd|rd|th|er)?[ ,./-]{1,2}|[^\W\d_]{3,10}[.,]? )(?:of |de )?){0,2}"
_BORN = (
    r"(?:born|geboren|nacid[oa]|naci[oó]|nascid[oa]|nasceu|née?(?= (?:le|en|à) )"
    r"|lahir|родила?с[яь])"
    r"(?: (?:in|at|te|en|em|à|di|в) [^\W\d][\w-]{1,30}(?:,? (?-i:[A-Z])[\w-]{1,30}){0,2},?)?"
    r"(?: (?:on the|on|in|am|im|op|el|en|em|le|pada|tahun|в))?"
    r"|date of birth|year of birth|birth ?(?:date|day|year)|dob|d\.o\.b\.?|(?<!\.)b\.|geb\."
    r"|geburtsdatum|geboortedatum|date de naissance|fecha de nacimiento|data de nascimento"
)
_CHINESE_DAY = r"\d{4}年(?:\d{1,2}月)?(?:\d{1,2}[日号])?"
_WITHHELD = re.compile(
    rf"""(?<![\w.+-])(?:mailto:)?[\w.+-]{{1,64}}(?:@|\s?[\[(]at[\])]\s?){_HOST}
    |(?<![\w.])\w{{1,40}}\.\w{{1,40}}\ at\ {_HOST}
    |(?<![\w+])\+\d(?:[ ()/-]{{0,2}}\d){{7,15}}(?!\d|\.\d)
    |\b(?:t[eé]l|t[eé]l[eé](?:phone|fon[oe]?|foon)|phone|fax|mobile|cell|whatsapp)\b
        (?:\ (?:number|no))?[.:\s]{{0,3}}\(?\d(?:[ ()./-]{{0,2}}\d){{6,15}}
    |(?-x:\b(?:{_BORN})[: ]{{1,3}}{_DAY})
        (?:1[89]|20)\d\d(?:[./-]\d\d?){{0,2}}\b
    |(?:出?生[于於]|出生日期[:：]?){_CHINESE_DAY}|{_CHINESE_DAY}出生
    |\bfile:[/\\]{_REST}
    |(?<![\w/.:~-])(?:(?:https?|s?ftps?|s3|smb)://|www\.{_HOST}/|/|[a-z]:\\|\\\\)
        [^\s<>"]{{1,2000}}?\.(?:{_FILES})(?![\w/-]|\.\w)(?:\?{_REST})?""",
    re.IGNORECASE | re.VERBOSE,
)
# Most text has none of these, and is passed over at once.
_SIGNS = re.compile(r"[@/\\+]|\d\d[ ./-]?\d\d|[ (\[]at[ )\]]")
_LETTER = r"[^\W\d_]"
# One letter for one, so that a place in the plain text is the same place in the text.
_PLAIN = {
    code: unicodedata.normalize("NFD", chr(code))[0]
    for code in (*range(0xC0, 0x250), *range(0x1E00, 0x1F00))
}


def may_hold_any(text: str) -> bool:
    """Of what is known by its form. Names and file names are not."""
    return bool(_SIGNS.search(text))


def redacted(text: str, secrets: Collection[str] = ()) -> str:
    """`secrets` are names and addresses that are withheld too."""
    if _SIGNS.search(text):
        text = _WITHHELD.sub(WITHHELD, text)
    if not secrets or not text:
        return text
    kept, start = [], 0
    for found in _pattern(frozenset(secrets)).finditer(without_accents(text)):
        kept.append(text[start : found.start()])
        start = found.end()
    return WITHHELD.join([*kept, text[start:]])


def redacted_like(text: str, model: str) -> str:
    """Without names too, if `model` is the same text with its names withheld."""
    first, *others = model.split(WITHHELD)
    if not others or not text.startswith(first) or not text.endswith(others[-1]):
        return redacted(text)
    place = len(first)
    for piece in others:
        if (found := text.find(piece, place)) < 0:
            return redacted(text)
        place = found + len(piece)
    return model


def without_accents(text: str) -> str:
    return text if text.isascii() else text.translate(_PLAIN)


@lru_cache(32)
def _pattern(secrets: frozenset[str]) -> re.Pattern[str]:
    return re.compile("|".join(map(_whole_words, sorted(secrets, key=len, reverse=True))))


def _whole_words(secret: str) -> str:
    words = without_accents(secret).split()
    pattern = r"[\s_]+".join(map(re.escape, words))
    if len(words) > 1:
        pattern = f"(?i:{pattern})"
    elif secret.isalpha():
        # In lower case it may be an ordinary word, but not as part of something like a file name.
        forms = f"{pattern}|{pattern[0].upper()}(?i:{pattern[1:]})"
        genitive = "s?" * (len(secret) > 3)
        pattern = f"(?:(?:{forms}){genitive}|(?<=_)(?i:{pattern})|(?i:{pattern})(?=[_\\d]))"
    # Scripts without capitals often have no spaces between words either.
    has_case = secret.lower() != secret.upper()
    return f"(?<!{_LETTER}){pattern}(?!{_LETTER})" if has_case else pattern
