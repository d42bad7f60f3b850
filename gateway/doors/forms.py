"""From a form or a query to a service's input, and back to the form if it is refused."""

from collections.abc import Mapping
from typing import Any

from werkzeug import Response

from gateway.base import inputs
from gateway.base.filenames import disposition


def filled_in(form: Mapping[str, str]) -> dict[str, Any]:
    """A field that is left empty is one that was not given."""
    return {name: value for name, value in form.items() if value.strip() and name != "csrf_token"}


def checked(kind: type[inputs.Model], form: Mapping[str, str], **more: object) -> inputs.Model:
    return inputs.checked(kind, filled_in(form) | more)


def download(content: str | bytes, media_type: str, name: str) -> Response:
    headers = {"Content-Disposition": disposition("attachment", name)}
    return Response(content, mimetype=media_type, headers=headers)
