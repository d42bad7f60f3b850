from typing import Annotated

from pydantic import Field, field_validator

from gateway.base.settings.base import Section
from idp_bridge.names import CONTEXT_REFEDS_MFA
from policies.names import parse_federation_id

Context = Annotated[str, Field(pattern=r"^[!-~]{1,256}$")]


class SecondFactorSettings(Section):
    """The `[second_factor]` table: how each source of sign-ins says that one was used."""

    contexts: dict[str, Annotated[tuple[Context, ...], Field(min_length=1)]] = Field(
        default_factory=dict
    )

    @field_validator("contexts")
    @classmethod
    def _by_federation_id(cls, value: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        return {parse_federation_id(name): contexts for name, contexts in value.items()}

    def contexts_at(self, federation_id: str) -> tuple[str, ...]:
        return self.contexts.get(federation_id, (CONTEXT_REFEDS_MFA,))
