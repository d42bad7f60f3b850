import pytest
import schemathesis
from hypothesis import Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import content_type_conformance, response_schema_conformance

CHECKS = [not_a_server_error, content_type_conformance, response_schema_conformance]


def exercise(operation, headers):
    statuses = set()

    @settings(max_examples=15, phases=[Phase.generate])
    @given(operation.as_strategy())
    def call(case):
        statuses.add(case.call_and_validate(headers=headers, checks=CHECKS).status_code)

    call()
    return statuses


@pytest.mark.slow
def test_schemathesis_finds_no_server_error_and_no_reply_off_the_description(managed):
    managed.damlr("grant", "/corpus", "G:Team", "R")
    managed.damlr(
        "request", "submit", "anna", "/corpus", "--purpose", "Tone", "--until", "2030-01-01"
    )
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", managed.app)
    schema.validate()
    statuses = set()
    for result in schema.get_all_operations():
        operation = result.ok()
        # Afresh each time: the last operation may have revoked the token.
        user = operation.definition.raw["operationId"]
        managed.damlr("administrator", "add", user)
        statuses |= exercise(operation, {"Authorization": f"Bearer {managed.token(user)}"})
    assert {200, 400, 404} <= statuses
