"""Replies that stream an archive's bytes, and stop when the reader loses the right to them."""

from flask import request
from werkzeug import Response

from gateway.access import visitor
from gateway.access.request_reader import Ask
from gateway.delivery import stopping_downloads
from gateway.delivery.in_thread import Body
from gateway.delivery.replies import without_range
from gateway.delivery.stopping_downloads import Permit
from gateway.doors import context
from gateway.tree.store.nodes import NodeRow


def asked_headers() -> dict[str, str]:
    """The request's headers, as far as they count for a download."""
    return without_range(context.headers()) if request.method == "HEAD" else context.headers()


def watched(response: Response, body: Body, permit: Permit) -> Response:
    """Give the response its body, which stops when the permit no longer holds."""
    hand_to_front(permit)
    response.response = permit.over(body)
    response.call_on_close(body.close)
    return response


def hand_to_front(permit: Permit) -> None:
    """Let `damlr serve` check the permit too, so that it can also drop a stalled client."""
    request.environ.get(stopping_downloads.ENVIRON_KEY, []).append(permit)


def permit_to_read(node: NodeRow) -> Permit:
    ask = Ask("file", address=context.client_address())
    return visitor.site().gate.permit(visitor.caller(), ask, node)
