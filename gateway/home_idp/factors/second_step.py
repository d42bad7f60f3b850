"""The step of a sign-in that follows the password. Each returns a session and its new secret."""

from gateway.archive import Archive
from gateway.archive.actors import record
from gateway.home_idp import identity_provider, mails, sessions
from gateway.home_idp.factors import codes, passkeys
from gateway.home_idp.sessions import SignedIn
from gateway.home_idp.store.home_factors import Kind


def with_code(archive: Archive, halfway: SignedIn, typed: str) -> tuple[SignedIn, str]:
    person = halfway.found.person
    codes.count_try(archive, person.identifier)
    with archive.write() as tx:
        if codes.spend(tx, person.identifier, typed).kind == Kind.RECOVERY_CODE:
            actor = identity_provider.as_actor(tx.settings, person.identifier)
            record(tx, actor, "recovery-code-used", user=actor.name)
            mails.recovery_code_used(tx, person)
        completed = sessions.add_second_factor(tx, halfway)
    codes.forget_tries(archive, person.identifier)
    return completed


def with_passkey(archive: Archive, halfway: SignedIn, answer: str) -> tuple[SignedIn, str]:
    """A passkey cannot be guessed, so it works even when the tries for codes are used up."""
    challenge = passkeys.take_challenge(archive, halfway.session)
    with archive.write() as tx:
        passkeys.spend(tx, halfway.session.identifier, challenge, answer)
        return sessions.add_second_factor(tx, halfway)
