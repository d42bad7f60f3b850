"""Mending the values with which real IMDI files most often break the schema."""

import re

_NOTHING = "Unspecified"
_NO_VALUE = "Unknown|Unspecified"
_DAY = r"[0-9]{4}(-(0[1-9]|1[012])(-([0-2][0-9]|3[01]))?)?"
_AGE = r"[0-9]{1,3}(;(0?[0-9]|1[01])(\.(0?[0-9]|[12][0-9]|30))?)?"
_QUALITY, _BOOLEAN = "[1-5]", "true|false|0|1"
_FORMS = {
    name: re.compile(f"{form}|{_NO_VALUE}")
    for names, form in {
        "Date": f"{_DAY}(/{_DAY})?",
        "Age": f"{_AGE}(/{_AGE})?",
        "Quality": _QUALITY,
        "Anonymized MotherTongue PrimaryLanguage Dominant SourceLanguage TargetLanguage": _BOOLEAN,
    }.items()
    for name in names.split()
}


def mended(name: str, parent: str, value: str) -> str | None:
    """None if the value may stay. One that cannot be mended becomes IMDI's word for nothing."""
    if name == "Quality" and parent == "Catalogue":
        return None  # a list of qualities
    form = _FORMS.get("Quality" if parent == "Quality" else name)
    if (
        form is None
        or form.fullmatch(value)
        or (name == "Date" and not value and parent != "Session")
    ):
        return None
    if name == "Date":
        value = re.sub(r"-(\d)\b", r"-0\1", re.sub(r"(-00?)+\b", "", value))
    elif name == "Age":
        value = re.sub(r";[^/]*", "", value)
    return value.lower() if form.fullmatch(value.lower()) else _NOTHING
