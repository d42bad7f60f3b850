"""An identity provider together with what the operator has decided about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from idp_bridge.errors import Problem, SamlError
from idp_bridge.metadata.model import Endpoint, Entity, IdpRole
from idp_bridge.names import Profile


@dataclass(frozen=True)
class TrustedIdp:
    entity: Entity
    federation_id: str
    # Whether the federation ID is this institution's alone, and not shared across a feed.
    owns_federation_id: bool = False
    scope: str | None = None
    profile: Profile | None = None
    allow_sha1: bool = False
    attribute_map: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # Our metadata states a preference. A request that names the format fails where there is none.
    demand_persistent_id: bool = False

    def __post_init__(self) -> None:
        if self.scope and not self.owns_federation_id:
            raise ValueError("a scope can be dropped only for a source of one institution")

    @property
    def entity_id(self) -> str:
        return self.entity.entity_id

    @property
    def role(self) -> IdpRole:
        if self.entity.idp is None:
            raise SamlError(Problem.WRONG_ISSUER, f"{self.entity_id} is not an identity provider")
        return self.entity.idp

    def choose_profile(self) -> tuple[Profile, Endpoint]:
        """The profile to use, and where its sign-in begins."""
        offered = self.role.profiles
        for profile in offered:
            if self.profile in (None, profile) and (service := self.role.sign_in_service(profile)):
                return profile, service
        raise SamlError(
            Problem.UNSUPPORTED,
            f"{self.entity_id} does not offer {self.profile or 'a profile that we speak'};"
            f" its metadata allows {', '.join(offered) or 'none'}",
        )
