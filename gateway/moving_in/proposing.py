"""From the old configuration to a proposal. Nothing is changed, and nothing is downloaded."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from gateway.moving_in.apache.admission import Admission
from gateway.moving_in.apache.reading import Reader
from gateway.moving_in.apache.server import Server
from gateway.moving_in.placing import NodeRights, place_rights
from gateway.moving_in.remarks import Place, Remark, Remarks
from gateway.moving_in.shibboleth.people import Naming
from gateway.moving_in.shibboleth.provider import ServiceProvider
from gateway.moving_in.shibboleth.request_map import read_request_map
from gateway.moving_in.shibboleth.sources import Source
from gateway.moving_in.surveying import Surveyor
from policies.paths import outermost, parse_path

USUAL_SHIBBOLETH = "/etc/shibboleth/shibboleth2.xml"


@dataclass(frozen=True)
class Options:
    shibboleth: Path | None = None
    host: str | None = None
    only: Sequence[str] = ()
    federation_ids: Sequence[str] = ()
    defines: Sequence[str] = ()
    ignored: Sequence[str] = ()


@dataclass(frozen=True)
class Proposal:
    settings: dict[str, dict[str, object]]  # by table
    key_pairs: list[tuple[str, str]]
    sources: list[Source]
    imports: dict[str, str]
    groups: dict[str, list[str]]
    nodes: dict[str, NodeRights]
    origins: dict[str, Place | None]  # for each of the nodes, the rule that it comes from
    files: list[str]
    doubts: dict[Remark, list[str]]  # each with the files that it keeps restricted
    notes: list[Remark]


def propose(configuration: Path, options: Options) -> Proposal:
    remarks = Remarks(options.ignored)
    reader = Reader(configuration, options.defines, remarks)
    server = Server(reader, options.host, remarks)
    named = Path(USUAL_SHIBBOLETH).parent.joinpath(
        *server.words_of("shibconfig") or [USUAL_SHIBBOLETH]
    )
    provider = ServiceProvider(options.shibboleth or named, options.federation_ids, remarks)
    naming = Naming(provider, remarks)
    admission = Admission(server, naming, remarks)
    request_map = read_request_map(provider.root, server.host_names, server.port)
    only = outermost(set(map(parse_path, options.only)))
    survey = Surveyor(server, admission, request_map, remarks).survey(only)

    nodes = place_rights({path: each.audience for path, each in survey.findings.items()})
    subjects = {rule.split()[0] for each in nodes.values() for rule in each.rules}
    groups = {
        name: sorted(members)
        for name, members in sorted(survey.groups.members.items())
        if f"G:{name}" in subjects
    }
    settings = provider.settings()
    settings["server"] = {"route_prefix": "/damlr", "trusted_proxies": ["127.0.0.1"]}
    if naming.extra_attributes:
        settings["saml.extra_attributes"] = dict(sorted(naming.extra_attributes.items()))
    files = sorted(survey.files)
    doubts: dict[Remark, list[str]] = {each: [] for each in sorted(remarks.doubts)}
    for path in files:
        for doubt in survey.findings[path].doubts:
            doubts[doubt].append(path)
    return Proposal(
        settings=settings,
        key_pairs=provider.key_pairs(),
        sources=provider.sources,
        imports=dict(sorted(survey.imports.items())),
        groups=groups,
        nodes=nodes,
        origins={path: _origin(*survey.findings[path][1:]) for path in nodes},
        files=files,
        doubts=doubts,
        notes=sorted(remarks.notes),
    )


def _origin(rule: Place | None, doubts: tuple[Remark, ...]) -> Place | None:
    return doubts[0].place if doubts else rule
