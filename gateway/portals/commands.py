"""Putting portals behind the gateway."""

import click

from gateway.archive.actors import OPERATOR
from gateway.base import routes
from gateway.base.errors import InputError
from gateway.doors import commands as common
from gateway.portals import mounting
from gateway.portals.identity import ATTRIBUTES
from gateway.tree.store import nodes
from gateway.tree.store.mounts import Mount


@click.command(cls=common.Command)
@click.argument("path")
@click.argument("url", required=False)
@click.option("--forward-auth", is_flag=True, help="No URL: another server asks /auth.")
@click.option("--post-reads", is_flag=True, help="POST needs R, not W: for search forms.")
@click.option("--websocket-reads", is_flag=True, help="A WebSocket needs R, not W.")
@click.option(
    "--pass-authorization", is_flag=True, help="Pass on bearer tokens that are not the archive's."
)
@click.option(
    "--attribute", "attributes", multiple=True, type=click.Choice(ATTRIBUTES), help="Pass it on."
)
@click.option("--keep-host", is_flag=True, help="Send the archive's host name, not the URL's.")
def mount(
    path: str,
    url: str | None,
    forward_auth: bool,
    post_reads: bool,
    websocket_reads: bool,
    pass_authorization: bool,
    attributes: tuple[str, ...],
    keep_host: bool,
) -> None:
    """Proxy everything below PATH to the portal at URL."""
    if forward_auth == (url is not None):
        raise InputError("give either the portal's URL or --forward-auth")
    with common.writing() as tx:
        wanted = Mount(
            path, url, post_reads, attributes, keep_host, websocket_reads, pass_authorization
        )
        made, warnings = mounting.mount_guarded(tx, OPERATOR, wanted)
        hidden = nodes.count_resources(tx, made.path) if made.url else 0
    common.warn(warnings)
    if hidden:
        common.warn([f"the portal now answers for the resources below {made.path} ({hidden})"])
    public = tx.settings.link(routes.bytes_of(made.path)).removesuffix("/")
    common.say(f"{public}/ is {made.url}/" if made.url else f"Mounted {made.path}")


@click.command(cls=common.Command)
@click.argument("path")
def unmount(path: str) -> None:
    """Stop proxying PATH. Its collection and rules stay."""
    with common.writing() as tx:
        mounting.unmount(tx, OPERATOR, path)
    common.say(f"Unmounted {path}")


@click.command(cls=common.Command)
@common.json_option
def mounts(as_json: bool) -> None:
    """List the portals."""
    with common.reading() as tx:
        common.print_list(
            [each._asdict() for each in mounting.listed(tx, OPERATOR)],
            as_json,
            ["PATH", "URL", "POST READS", "ATTRIBUTES"],
            lambda each: [
                each["path"],
                each["url"],
                each["post_reads"],
                " ".join(each["attributes"]),
            ],
        )
