"""What every authentic response must still satisfy, whichever profile brought it."""

from datetime import datetime

from idp_bridge import names, timing
from idp_bridge.assertion import Assertion, Authentication, Confirmation, Response
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.names import Profile


def authentication_of(response: Response) -> tuple[Assertion, Authentication]:
    """The one assertion that signs someone in. Any others must be about the same person."""
    found = [(each, each.authentication) for each in response.assertions if each.authentication]
    if len(found) != 1:
        raise SamlError(
            Problem.MALFORMED, f"the response has {len(found)} authentication statements, not 1"
        )
    main = found[0][0]
    for other in response.assertions:
        if other is not main and (main.subject is None or other.subject != main.subject):
            raise SamlError(Problem.WRONG_SUBJECT, "the assertions are about different people")
    return found[0]


def check_issuer(response: Response, entity_id: str) -> None:
    for issuer in (response.issuer, *(each.issuer for each in response.assertions)):
        if issuer not in (None, entity_id):
            raise SamlError(
                Problem.WRONG_ISSUER, f"the issuer is {quoted(issuer)}, not {entity_id}"
            )


def check_audience(response: Response, entity_id: str) -> None:
    for assertion in response.assertions:
        restrictions = assertion.audience_restrictions
        if not restrictions or not all(entity_id in audiences for audiences in restrictions):
            named = [audience for audiences in restrictions for audience in audiences]
            raise SamlError(
                Problem.WRONG_AUDIENCE, f"the audience is {quoted(named)}, not {entity_id}"
            )


def check_time(response: Response, now: datetime) -> None:
    for assertion in response.assertions:
        timing.check_window("the assertion", assertion.not_before, assertion.not_on_or_after, now)
        timing.check_fresh("the assertion", assertion.issued_at, now)
        session = assertion.authentication
        if session:
            timing.check_window("the authentication", session.authenticated_at, None, now)
        if session and session.session_ends_at and session.session_ends_at <= now:
            raise SamlError(Problem.EXPIRED, "the session at the IdP has already expired")
    if response.issued_at:
        timing.check_fresh("the response", response.issued_at, now)


def confirmation_of(response: Response, profile: Profile, url: str) -> Confirmation:
    """The confirmation that lets a browser present this response, preferably at `url`."""
    method = {
        Profile.SAML1_ARTIFACT: names.CONFIRM_SAML1_ARTIFACT,
        Profile.SAML1_POST: names.CONFIRM_SAML1_BEARER,
    }.get(profile, names.CONFIRM_BEARER)
    offered = authentication_of(response)[1].confirmations
    fitting = [each for each in offered if each.method == method]
    if not fitting:
        raise SamlError(
            Problem.WRONG_SUBJECT,
            f"the confirmation method is {quoted([c.method for c in offered])}, not {method}",
        )
    return next((each for each in fitting if each.recipient == url), fitting[0])


def check_recipient(response: Response, profile: Profile, url: str) -> None:
    stated = [] if response.destination is None else [response.destination]
    if profile.is_saml2:
        stated.append(confirmation_of(response, profile, url).recipient or "")
    # The POST bindings require a signed response to say where it may be posted.
    if profile is Profile.SAML1_POST or (profile is Profile.SAML2_POST and response.is_signed):
        stated.append(response.destination or "")
    for recipient in stated:
        if recipient != url:
            raise SamlError(
                Problem.WRONG_RECIPIENT, f"the recipient is {quoted(recipient)}, not {url}"
            )


def check_confirmation(response: Response, profile: Profile, url: str, now: datetime) -> None:
    found = confirmation_of(response, profile, url)
    if profile.is_saml2 and found.not_on_or_after is None:
        raise SamlError(Problem.MALFORMED, "the bearer confirmation has no NotOnOrAfter")
    timing.check_window("the confirmation", found.not_before, found.not_on_or_after, now)
    by_browser = {names.CONFIRM_SAML1_BEARER, names.CONFIRM_SAML1_ARTIFACT}
    for assertion in response.assertions:
        for offered in assertion.attribute_confirmations:
            if by_browser.isdisjoint(each.method for each in offered):
                raise SamlError(
                    Problem.WRONG_SUBJECT, "an attribute statement has no browser's confirmation"
                )


def check_request(
    response: Response, profile: Profile, url: str, request_id: str, began_at: datetime
) -> None:
    if profile.is_saml2:
        # The Response's own attribute may be unsigned, so the assertion's is the one required.
        answered = confirmation_of(response, profile, url).in_response_to
        check_answers(answered, request_id)
        check_answers(response.in_response_to or answered, request_id)
    # Nothing in SAML 1.1 names our request, but a response cannot be older than the request.
    elif authentication_of(response)[0].issued_at < began_at - timing.CLOCK_SKEW:
        raise SamlError(Problem.WRONG_REQUEST, "the assertion is older than this sign-in")


def check_forced(authentication: Authentication, began_at: datetime) -> None:
    """An IdP may ignore ForceAuthn, and a user can take it out of an unsigned request."""
    moment = authentication.authenticated_at
    if moment is None or moment < began_at - timing.CLOCK_SKEW:
        raise SamlError(
            Problem.NO_AUTHN_CONTEXT,
            "we asked for a fresh authentication, but the IdP answered from an earlier one",
        )


def check_answers(in_response_to: str | None, request_id: str) -> None:
    if in_response_to != request_id:
        raise SamlError(
            Problem.WRONG_REQUEST,
            f"the response answers {quoted(in_response_to)}, not our request {request_id}",
        )
