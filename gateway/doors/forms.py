"""Validating forms and query strings, and sending a reply as a download."""

from collections.abc import Mapping
from typing import Any

from werkzeug import Response

from gateway.base import inputs
from gateway.base.filenames import disposition


def filled_in(form: Mapping[str, str]) -> dict[str, Any]:
    """The fields that have a value. An empty field counts as not given."""
    return {name: value for name, value in form.items() if value.strip() and name != "csrf_token"}


def checked(kind: type[inputs.Model], form: Mapping[str, str], **more: object) -> inputs.Model:
    return inputs.checked(kind, filled_in(form) | more)


def download(content: str | bytes, media_type: str, name: str) -> Response:
    headers = {"Content-Disposition": disposition("attachment", name)}
    return Response(content, mimetype=media_type, headers=headers)
