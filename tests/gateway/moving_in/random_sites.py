"""Seeded, random configurations that Apache accepts, each for one small folder."""

from tests.peers.simplesamlphp import SCOPE

FILES = ["a.wav", "b.eaf", "sub/a.wav", "sub/b.eaf", "sub/deep/a.wav"]
NEGATABLE = [
    "ip 127.0.1",
    "ip 127.0.2.0/255.255.255.0 127.0.1.5",
    f"shib-user alice@{SCOPE}",
    f"user bob@{SCOPE} zoe@{SCOPE}",
    f"shib-attr affiliation student@{SCOPE}",
    "shib-attr entitlement urn:example:archive:researcher",
    "group elders",
    "group Choir",
]
LINES = [*NEGATABLE, *NEGATABLE, "all granted", "all denied", "shib-session", "shibboleth"]
LINES += [f"shib-user ! bob@{SCOPE}", "valid-user", "method POST"]
OTHERS = [
    *["AuthMerging And", "AuthMerging Or", "AuthMerging Off"] * 2,
    "ShibRequestSetting requireSession 0",
    "ShibRequestSetting requireSession true",
    "ShibRequireSession Off",
    "Order allow,deny\nAllow from 127.0.1",
    "Deny from all\nAllow from 127.0.2.5\nSatisfy any",
    "Order Allow,Deny\nAllow from all\nDeny from 127.0.2",
    "Deny from 127.0.1.0/24",
    "Satisfy all",
    "AuthType None",
    "<LimitExcept GET>\nRequire all denied\n</LimitExcept>",
    "<Limit POST>\nDeny from all\n</Limit>",
]


def within(name, arguments, lines):
    return "\n".join([f"<{name} {arguments}>".replace(" >", ">"), *lines, f"</{name}>"])


def requirement(dice, depth=0):
    kind = dice.choice(["line"] * 3 + ["RequireAll", "RequireAll", "RequireAny"] * (depth < 2))
    if kind == "line":
        return f"Require {dice.choice(LINES)}"
    lines = [requirement(dice, depth + 1) for _ in range(dice.randint(1, 2))]
    if kind == "RequireAll" and dice.random() < 0.7:
        one, other = dice.sample(NEGATABLE, 2)
        none = within("RequireNone", "", [f"Require {one}", f"Require {other}"])
        lines.append(dice.choice([f"Require not {one}", f"Require not {one}", none]))
    return within(kind, "", lines)


def body(dice):
    lines = [requirement(dice) for _ in range(dice.choice([0, 1, 1, 1, 2]))]
    lines += dice.sample(OTHERS, dice.choice([0, 0, 1, 1, 2]))
    return (
        [within("Limit", "GET POST", lines)]
        if dice.random() < 0.1 and "Limit" not in str(lines)
        else lines
    )


def files_section(dice):
    opening = [
        ("Files", "*.eaf"),
        ("Files", "a.wav"),
        ("FilesMatch", r"^[ab]\."),
        ("Files", "?.w*"),
    ]
    return within(*dice.choice(opening), body(dice))


def random_site(dice, folder, url):
    """The server's sections for the folder that is served at `url`, and its access files."""
    openings = [
        ("Directory", folder),
        ("Directory", f"{folder}/sub/"),
        ("Directory", f"{folder}/*/deep"),
        ("DirectoryMatch", f"^{folder}/sub"),
        ("DirectoryMatch", f"{url}/.*/deep/"),
        ("Directory", f'~ "{url}/.*wav$"'),
        ("Location", url),
        ("Location", f"{url}/su"),
        ("Location", f"{url}/sub/"),
        ("Location", f"{url}/*"),
        ("LocationMatch", rf"^{url}/.*\.eaf$"),
    ]
    sections = []
    for name, argument in dice.choices(openings, k=dice.randint(1, 4)):
        inner = [files_section(dice)] * (name.startswith("Dir") and dice.random() < 0.3)
        sections.append(within(name, argument, body(dice) + inner))
    access_files = {
        f"{each}.htaccess": "\n".join(
            [*body(dice), *[files_section(dice)] * dice.randint(0, 1), ""]
        )
        for each in dice.sample(["", "sub/", "sub/deep/"], dice.randint(0, 2))
    }
    return "\n".join(sections), access_files
