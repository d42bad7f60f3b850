"""From a form or a query to a service's input, and back to the form if it is refused."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import ValidationError
from werkzeug import Response
from werkzeug.datastructures import MultiDict

from gateway.delivery.replies import disposition
from gateway.errors import InputError
from gateway.inputs import Input, faults_of

Model = TypeVar("Model", bound=Input)


def filled_in(form: Mapping[str, str]) -> dict[str, Any]:
    """A field that is left empty is one that was not given."""
    return {name: value for name, value in form.items() if value.strip() and name != "csrf_token"}


def checked(kind: type[Model], form: "MultiDict[str, str]", **more: object) -> Model:
    given = {name: value for name, value in filled_in(form).items() if name in kind.model_fields}
    try:
        return kind.model_validate(given | more)
    except ValidationError as error:
        raise InputError("; ".join(faults_of(error))) from None


def download(content: str | bytes, media_type: str, name: str) -> Response:
    headers = {"Content-Disposition": disposition("attachment", name)}
    return Response(content, mimetype=media_type, headers=headers)
