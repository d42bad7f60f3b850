"""Finding what must be withheld in text that people have written."""

import re
from collections.abc import Collection
from functools import lru_cache

WITHHELD = "[withheld]"

_FILES = "wav|mp3|mp4|m4a|mpe?g|mov|avi|mkv|mxf|webm|flac|og[ga]|aiff?|jpe?g|tiff?|png|zip"
_FILES += "|eaf|trs|textgrid|flextext|cha|exb"
_HOST = r"[\w-]{1,63}(?:\.[\w-]{1,63}){0,8}\.[a-z]{2,24}\b"
_REST = r"""[^\s<>"]{0,2000}[^\s<>".,;:)]"""
_DAY = r"(?:\d{1,2}(?:st|nd|rd|th)?(?: of)?[ ,./-]{1,2}|[a-z]{3,9}[.,]? ){0,2}"
_WITHHELD = re.compile(
    rf"""(?<![\w.+-])(?:mailto:)?[\w.+-]{{1,64}}(?:@|\s?[\[(]at[\])]\s?){_HOST}
    |(?<![\w.])\w{{1,40}}\.\w{{1,40}}\ at\ {_HOST}
    |(?<![\w+])\+\d(?:[ ()/-]{{0,2}}\d){{7,15}}(?!\d|\.\d)
    |\b(?:tel|telephone|phone|fax|mobile)\b[.:\s]{{0,3}}\(?\d(?:[ ()./-]{{0,2}}\d){{6,15}}
    |(?-x:\b(?:born(?: on| in)?|date of birth|birth ?date|dob)[: ]{{1,3}}{_DAY})
        (?:1[89]|20)\d\d(?:-\d\d){{0,2}}\b
    |\bfile:[/\\]{_REST}
    |(?<![\w/.:~-])(?:(?:https?|ftps?|s3|smb)://|/|[a-z]:\\|\\\\)[^\s<>"]{{1,2000}}?\.(?:{_FILES})
        (?![\w/-]|\.\w)(?:\?{_REST})?""",
    re.IGNORECASE | re.VERBOSE,
)
# Most text has none of these, and is passed over at once.
_SIGNS = re.compile(r"[@/\\+]|\d\d[ ./-]?\d\d|[ (\[]at[ )\]]")
_LETTER = r"[^\W\d_]"


def may_hold_any(text: str) -> bool:
    """Of what is known by its form. Names and file names are not."""
    return bool(_SIGNS.search(text))


def redacted(text: str, secrets: Collection[str] = ()) -> str:
    """`secrets` are names and addresses that are withheld too."""
    if _SIGNS.search(text):
        text = _WITHHELD.sub(WITHHELD, text)
    return _pattern(frozenset(secrets)).sub(WITHHELD, text) if secrets and text else text


@lru_cache(32)
def _pattern(secrets: frozenset[str]) -> re.Pattern[str]:
    return re.compile("|".join(map(_whole_words, sorted(secrets, key=len, reverse=True))))


def _whole_words(secret: str) -> str:
    words = secret.split()
    pattern = r"[\s_]+".join(map(re.escape, words))
    if len(words) > 1:  # one word in lower case may be an ordinary word
        pattern = f"(?i:{pattern})"
    # Scripts without capitals often have no spaces between words either.
    has_case = secret.lower() != secret.upper()
    return f"(?<!{_LETTER}){pattern}(?!{_LETTER})" if has_case else pattern
