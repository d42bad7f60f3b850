"""The `damlr` command."""

from importlib import import_module
from typing import Any

import click

from gateway.cli.common import Group
from gateway.disk import explaining_full_disks
from gateway.errors import DamlrError, InputError
from gateway.logs import printable
from handles import HandleError
from policies import NotationError

# A command's module is imported only when it is run.
COMMANDS = {
    "account": "accounts:account",
    "administrator": "accounts:administrator",
    "agreement": "agreements:agreement",
    "application": "applications:application",
    "audit": "audit:audit",
    "backup": "backups:backup",
    "catalogue": "catalogue:catalogue",
    "check": "deposits:check",
    "conflict": "conflicts:conflict",
    "demo": "setup:demo",
    "doctor": "doctor:doctor",
    "explain": "explain:explain",
    "get": "getting:get",
    "grant": "rights:grant",
    "group": "groups:group",
    "handle": "handles:handle",
    "held": "holds:held",
    "home": "home:home",
    "idp": "idps:idp",
    "import": "importing:import_",
    "init": "setup:init",
    "jobs": "setup:jobs",
    "level": "rights:level",
    "login": "getting:login",
    "logout": "getting:logout",
    "ls": "tree:ls",
    "mail": "mail:mail",
    "manager": "rights:manager",
    "mount": "mounts:mount",
    "mounts": "mounts:mounts",
    "move": "copies:move",
    "node": "nodes:node",
    "partner": "partners:partner",
    "readers": "explain:readers",
    "reinstate": "rights:reinstate",
    "rekey": "keys:rekey",
    "replicate": "copies:replicate",
    "request": "requests:request",
    "resource": "tree:resource",
    "restore": "backups:restore",
    "revoke": "rights:revoke",
    "rules": "rights:rules",
    "saml": "saml:saml",
    "serve": "setup:serve",
    "split": "deposits:split",
    "statements": "catalogue:statements",
    "token": "accounts:token",
    "unmount": "mounts:unmount",
    "usage": "audit:usage",
    "verify": "copies:verify",
    "withdraw": "rights:withdraw",
}


class _Damlr(Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, _, name = COMMANDS[cmd_name].partition(":")
        command: click.Command = getattr(import_module(f"gateway.cli.{module}"), name)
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
