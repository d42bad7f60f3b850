"""From XML as it was received to assertions that are verified as the IdP's own."""

from collections.abc import Sequence
from dataclasses import dataclass

from idp_bridge import encryption, signature, xmldoc
from idp_bridge.assertion import Assertion, Response
from idp_bridge.errors import Problem, SamlError, UnreadableAssertionError
from idp_bridge.keys import KeyPair
from idp_bridge.sp import saml1, saml2
from idp_bridge.xmldoc import Element, children, optional, tag

MAX_SAML1_ASSERTIONS = 4


@dataclass(frozen=True)
class Verifier:
    """In each method, `covered` says that a signature or pinned TLS already vouches for `node`."""

    certificates: Sequence[bytes]
    own_keys: Sequence[KeyPair]
    allow_sha1: bool = False

    def saml2_response(self, node: Element, *, covered: bool) -> Response:
        is_signed = signature.is_signed(xmldoc.expect(node, "samlp:Response"))
        node, covered = self._verified(node, covered)
        saml2.check_status(node)
        saml2.check_header(node)
        found = children(node, "saml:Assertion") + children(node, "saml:EncryptedAssertion")
        if len(found) != 1:
            raise SamlError(Problem.MALFORMED, f"the Response has {len(found)} assertions, not 1")
        issuer = optional(node, "saml:Issuer")
        if issuer is None and is_signed and found[0].tag == tag("saml:EncryptedAssertion"):
            raise SamlError(Problem.WRONG_ISSUER, "a signed and encrypted Response has no Issuer")
        return Response(
            is_saml2=True,
            assertions=(self.saml2_assertion(found[0], covered=covered),),
            issuer=None if issuer is None else xmldoc.text(issuer),
            destination=node.get("Destination"),
            in_response_to=node.get("InResponseTo"),
            issued_at=xmldoc.optional_instant(node, "IssueInstant"),
            is_signed=is_signed,
        )

    def saml2_artifact_response(self, node: Element, *, covered: bool) -> Response:
        saml2.check_status(xmldoc.expect(node, "samlp:ArtifactResponse"))
        inner = optional(node, "samlp:Response")
        if inner is None:
            raise SamlError(Problem.REPLAYED, "the IdP does not know the artifact: used or expired")
        # The wrapper's signature counts only if nothing inside has one. We read nothing else from
        # the wrapper, and SimpleSAMLphp's signature on it is broken whenever it also encrypts.
        try:
            return self.saml2_response(inner, covered=covered)
        except SamlError as error:
            if error.problem is not Problem.UNSIGNED or not signature.is_signed(node):
                raise
        wrapper, covered = self._verified(node, covered)
        return self.saml2_response(xmldoc.one(wrapper, "samlp:Response"), covered=covered)

    def saml2_assertion(self, node: Element, *, covered: bool) -> Assertion:
        if node.tag == tag("saml:EncryptedAssertion"):
            node = encryption.decrypt(node, self.own_keys)
        node = self._vouched_for(xmldoc.expect(node, "saml:Assertion"), covered)
        try:
            return saml2.read_assertion(node, self.own_keys)
        except SamlError as error:
            raise UnreadableAssertionError(error.problem, error.message) from error

    def saml1_posted_response(self, node: Element) -> Response:
        """Only the Response says where it may be posted, so a signed assertion is not enough."""
        xmldoc.expect(node, "saml1p:Response")
        if not signature.is_signed(node):
            saml1.check_status(node)
            raise SamlError(Problem.UNSIGNED, "a SAML 1.1 Response that is posted must be signed")
        return self.saml1_response(node, covered=False)

    def saml1_response(self, node: Element, *, covered: bool) -> Response:
        node, covered = self._verified(xmldoc.expect(node, "saml1p:Response"), covered)
        saml1.check_status(node)
        saml1.check_header(node)
        found = children(node, "saml1:Assertion")
        if len(found) > MAX_SAML1_ASSERTIONS:
            raise SamlError(Problem.TOO_LARGE, f"more than {MAX_SAML1_ASSERTIONS} assertions")
        return Response(
            is_saml2=False,
            assertions=tuple(self.saml1_assertion(each, covered=covered) for each in found),
            destination=node.get("Recipient"),
            in_response_to=node.get("InResponseTo"),
            issued_at=xmldoc.optional_instant(node, "IssueInstant"),
        )

    def saml1_assertion(self, node: Element, *, covered: bool) -> Assertion:
        return saml1.read_assertion(self._vouched_for(node, covered))

    def _vouched_for(self, node: Element, covered: bool) -> Element:
        node, covered = self._verified(node, covered)
        if not covered:
            raise SamlError(
                Problem.UNSIGNED,
                "the assertion is unsigned, and neither a signature around it"
                " nor a TLS key from the metadata vouches for it",
            )
        return node

    def _verified(self, node: Element, covered: bool) -> tuple[Element, bool]:
        if not signature.is_signed(node):
            return node, covered
        return signature.verify(node, self.certificates, allow_sha1=self.allow_sha1), True
