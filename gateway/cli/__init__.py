"""The `damlr` command."""

from importlib import import_module
from typing import Any

import click

from gateway.base.disk import explaining_full_disks
from gateway.base.errors import DamlrError, InputError
from gateway.base.logs import printable
from gateway.doors.commands import Group
from handles import HandleError
from policies import NotationError

# A command's module is imported only when it is run.
COMMANDS = {
    "account": "gateway.managing.commands.accounts:account",
    "administrator": "gateway.managing.commands.accounts:administrator",
    "agreement": "gateway.rights.commands:agreement",
    "application": "gateway.applications.commands:application",
    "audit": "gateway.audit.commands:audit",
    "backup": "gateway.operations.commands.backups:backup",
    "catalogue": "gateway.importing.commands.catalogue:catalogue",
    "check": "gateway.deposits.commands:check",
    "conflict": "gateway.signin.commands.conflicts:conflict",
    "demo": "gateway.demo.commands:demo",
    "doctor": "gateway.app.commands:doctor",
    "explain": "gateway.previews.commands:explain",
    "get": "gateway.client.commands:get",
    "grant": "gateway.managing.commands.rights:grant",
    "group": "gateway.managing.commands.groups:group",
    "handle": "gateway.urids.commands:handle",
    "held": "gateway.managing.commands.holds:held",
    "home": "gateway.home_idp.commands.home:home",
    "idp": "gateway.signin.commands.idps:idp",
    "import": "gateway.importing.commands.importing:import_",
    "init": "gateway.operations.commands.setup:init",
    "jobs": "gateway.server.commands:jobs",
    "level": "gateway.managing.commands.rights:level",
    "login": "gateway.client.commands:login",
    "logout": "gateway.client.commands:logout",
    "ls": "gateway.catalogue.commands:ls",
    "mail": "gateway.mail.commands:mail",
    "manager": "gateway.managing.commands.rights:manager",
    "mount": "gateway.portals.commands:mount",
    "mounts": "gateway.portals.commands:mounts",
    "move": "gateway.resources.commands:move",
    "node": "gateway.managing.commands.nodes:node",
    "partner": "gateway.copies.commands.partners:partner",
    "readers": "gateway.previews.commands:readers",
    "reinstate": "gateway.managing.commands.rights:reinstate",
    "rekey": "gateway.keys.commands:rekey",
    "replicate": "gateway.copies.commands.copies:replicate",
    "request": "gateway.requests.commands:request",
    "resource": "gateway.resources.commands:resource",
    "restore": "gateway.operations.commands.backups:restore",
    "revoke": "gateway.managing.commands.rights:revoke",
    "rules": "gateway.managing.commands.rights:rules",
    "saml": "gateway.signin.commands.saml:saml",
    "serve": "gateway.server.commands:serve",
    "split": "gateway.deposits.commands:split",
    "statements": "gateway.importing.commands.catalogue:statements",
    "token": "gateway.accounts.commands:token",
    "unmount": "gateway.portals.commands:unmount",
    "usage": "gateway.audit.commands:usage",
    "verify": "gateway.fixity.commands:verify",
    "withdraw": "gateway.managing.commands.rights:withdraw",
}


class _Damlr(Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, _, name = COMMANDS[cmd_name].partition(":")
        command: click.Command = getattr(import_module(module), name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with explaining_full_disks():
                return super().invoke(ctx)
        except (DamlrError, NotationError, HandleError) as error:
            click.echo("Error: " + "\n".join(map(printable, str(error).split("\n"))), err=True)
            ctx.exit(getattr(error, "exit_code", InputError.exit_code))


@click.group(cls=_Damlr)
@click.version_option(package_name="damlr-gateway")
def main() -> None:
    """An access gateway for language archives.

    Exit status: 0 success, 1 a refusal or failed check, 2 bad usage or input.
    """
