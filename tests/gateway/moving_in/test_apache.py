"""What is proposed for Apache's configuration. tests/interop compares it with real Apache."""

import pytest

A, B = "/c/a.wav", "/c/sub/b.wav"
ANA = "U:UNI_EX:ana@uni.example"
AS_BEFORE = {"/c": ["registered"]}
SUB_RESTRICTED = AS_BEFORE | {"/c/sub": ["restricted"]}
CLOSING = "<Location /c/sub>\nRequire all denied\n</Location>\n"


@pytest.mark.parametrize(
    ("htaccess", "line"),
    [
        ("Require host uni.example", 1),
        ("Require all granted\nRequire expr true", 2),
        ("Require affiliation staff@uni.example", 1),
        ("Require user %{HTTP_HOST}", 1),
        ("Require shib-attr entitlement ~ .*", 1),
        ("Require shib-attr colour blue", 1),
        ("Require shib-attr affiliation staff@elsewhere.example", 1),
        ("Require shib-user ana@uni.example ! ben@uni.example", 1),
        ("Require shib-user ''", 1),
        ("Require authnContextClassRef https://refeds.org/profile/mfa", 1),
        ("Require not ip 10.1", 1),
        ("Require all granted # for now", 1),
        ("Require ip 10.0.0.0/0.0.0.255", 1),
        ("Require method FETCH GET", 1),
        ("<RequireAll>\nRequire all granted\nRequire not local\n</RequireAll>", 3),
        ("<RequireAll>\nRequire shib-attr uid a\nRequire shib-attr uid b\n</RequireAll>", 1),
        ("<RequireAll>\n</RequireAll>", 1),
        ("\n<RequireAny>\nRequire all granted", 2),
        ("AuthType Basic\nRequire valid-user", 1),
        ("ShibDisable On\nRequire shibboleth", 2),
        ("ShibRequestSetting applicationId other", 1),
        ("ShibRequestSetting authnContextClassRef strong", 1),
        ("AuthMerging Off", None),
        ("Order allow,deny\nAllow from uni.example", 2),
        ("Deny from env=BAD", 1),
        ("Order allow, deny", 1),
        ("Options +Indexes FollowSymLinks", 1),
        ("RewriteRule . - [F]", 1),
        ("Header set A b", 1),
        ("Include more.conf", 1),
        ("<If true>\nRequire all denied\n</If>", 1),
        ("<Limit POST>\nRequire all denied\n</Limit>", 1),
        ("<Limit GET>\n<Files x>\n</Files>\n</Limit>", 1),
        ("<Files x>\nRequire not ip 10.1\n</Files>", 2),
        ("<Files x>\n<Files y>\n</Files>\n</Files>", 1),
        ('<FilesMatch "[[:digit:]]">\nRequire all denied\n</FilesMatch>', 1),
        ("SetHandler cgi-script", 1),
        pytest.param("Require user " + "ana@uni.example " * 600, 1, id="a long line"),
    ],
)
def test_what_is_not_understood_is_listed_and_stays_restricted(old, htaccess, line):
    old.write({"www/c/sub/.htaccess": htaccess})
    assert old.doubts() == {(".htaccess", line) if line else ("httpd.conf", 6): [B]}
    assert old.rights() == SUB_RESTRICTED


@pytest.mark.parametrize(
    "directive",
    [
        "RewriteRule ^/c - [F]",
        "Include absent.conf",
        "Include ${UNKNOWN}/*.conf",
        "Use Protection /c",
        "SSLVerifyClient require",
        "Alias /x/ /srv/x",
        "<Location ${UNKNOWN}>\nRequire all denied\n</Location>",
        "<IfFile /etc/closed>\nDefine CLOSED\n</IfFile>",
        "<IfVersion >= 2.4.40>\n" + CLOSING + "</IfVersion>",
    ],
)
def test_a_doubt_about_the_whole_server_restricts_everything_until_it_is_ignored(old, directive):
    old.configure(directive)
    assert old.doubts() == {("httpd.conf", 11): [A, B]}
    assert old.rights() == {"/c": ["restricted"]}
    assert old.rights("--ignore", f"{old.folder}/httpd.conf:11") == AS_BEFORE


def test_a_name_can_be_ignored_unless_it_carries_rules(old):
    old.configure("RewriteRule a b\nRewriteRule c d")
    assert old.rights("--ignore", "rewriterule") == AS_BEFORE
    assert "would drop rules" in old.propose("--ignore", "Require", status=2)


@pytest.mark.parametrize("line", ["AddType application/x-httpd-php .PHP", "AddHandler x php"])
def test_the_source_of_a_script_stays_restricted(old, line):
    old.write({"www/c/.htaccess": line, "www/c/a.php.txt": "<?php"})
    assert old.rights() == AS_BEFORE | {"/c/a.php.txt": ["restricted"]}


def test_a_deeper_require_replaces_a_doubtful_one_but_not_a_broken_file(old):
    old.write({"www/c/.htaccess": "Require host x", "www/c/sub/.htaccess": "Require all granted"})
    assert old.rights() == {"/c": ["restricted"], "/c/sub": ["open"]}
    old.write({"www/c/.htaccess": "Requier all granted"})
    assert old.rights() == {"/c": ["restricted"]}


def test_an_access_file_counts_only_as_far_as_allowoverride_lets_it(old):
    old.write({"www/c/sub/.acl": "Require all granted"})
    allowing = "AccessFileName .acl\n<Directory {folder}/www/c>\nAllowOverride %s\n</Directory>"
    for value, level in [("AuthConfig", "open"), ("Limit", "restricted"), ("None", None)]:
        old.configure(allowing % value)
        assert old.rights().get("/c/sub", [None]) == [level]


@pytest.mark.parametrize(
    ("test", "options", "holds"),
    [
        ("IfModule mod_alias.c", [], True),
        ("IfModule !alias_module", [], False),
        ("IfModule mod_shib", [], True),
        ("IfModule mod_shib.c", [], False),
        ("IfModule !mod_ssl.c", [], True),
        ("IfVersion >= 2.3", [], True),
        ("IfVersion < 2.4", [], False),
        ("IfDefine CLOSED", [], False),
        ("IfDefine CLOSED", ["--define", "CLOSED"], True),
    ],
)
def test_conditional_sections(old, test, options, holds):
    old.configure(f"<{test}>\n{CLOSING}</{test.split()[0]}>")
    assert old.rights(*options) == (SUB_RESTRICTED if holds else AS_BEFORE)


def test_included_files_count_in_the_order_of_their_names(old):
    opening = CLOSING.replace("denied", "granted")
    old.write({"d/2.conf": CLOSING, "d/1.conf": opening, "d/3.off": opening})
    old.write({"envvars": "export PART=d$SUFFIX\n"})
    old.configure("IncludeOptional absent/*.conf\nInclude ${PART}/*.conf")
    assert old.rights() == SUB_RESTRICTED
    old.configure("Include d")
    assert old.rights()["/c/sub"] == ["open"]


@pytest.mark.parametrize(
    ("apache", "complaint"),
    [
        ("Include httpd.conf", "includes itself"),
        ("<Location /c>", "httpd.conf:11: <Location /c> is never closed"),
        ("</Location>", "httpd.conf:11: </Location> closes no section"),
        ("<IfModule x>\n" * 40, "nested over 32 deep"),
        ("AccessFileName ${NAME}", "httpd.conf:11: ${NAME} has no value"),
        ("DocumentRoot /no/such/folder", "none of the site's folders"),
    ],
)
def test_a_configuration_that_cannot_be_read_gives_no_proposal(old, apache, complaint):
    old.configure(apache)
    assert complaint in old.propose(status=2)
    assert not old.proposal.exists()


def test_one_sites_file_alone_is_refused(old):
    old.write({"modules.conf": ""})
    assert "not the main file" in old.propose(status=2)


def test_one_virtual_host_is_chosen(old):
    host = "<VirtualHost *:%d>\nServerName %s\n%s</VirtualHost>\n"
    hosts = host % (80, "a.example", "Redirect / https://a.example/\n")
    old.configure(hosts := hosts + host % (443, "a.example", CLOSING))
    assert old.rights() == SUB_RESTRICTED
    assert old.rights("--host", "a.example:80") == {"/c": ["restricted"]}
    old.configure(hosts + host % (443, "b.example", ""))
    assert "b.example:443" in old.propose(status=2)
    assert old.rights("--host", "B.example") == AS_BEFORE


def test_files_that_an_alias_hides_stay_restricted(old):
    old.write({"other/c.wav": "c"})
    old.configure("Alias /c/sub {folder}/other")
    assert old.rights() == AS_BEFORE | {"/c/sub": ["open"], B: ["restricted"]}
    old.configure("Alias /c/sub {folder}/www/c/sub\nAlias /again {folder}/www/c")
    assert old.rights() == AS_BEFORE
    assert old.rights("--only", "/again") == {"/again": ["registered"]}


@pytest.mark.parametrize("name", ["www/c/sub", "www/c/sub/b.wav", "www/c/sub/.htaccess", "groups"])
def test_what_apaches_user_cannot_read_stays_restricted(old, name):
    old.write({"www/c/sub/.htaccess": "Require group guest"})
    (old.folder / name).chmod(0o700)
    assert list(old.doubts().values()) == [[B]]


def test_a_link_that_apache_does_not_follow_stays_restricted(old):
    (old.folder / "www").rename(old.folder / "disk")
    (old.folder / "www").symlink_to("disk")
    assert old.rights() == AS_BEFORE
    old.configure("<Directory />\nOptions None\n</Directory>")
    assert old.rights() == {"/c": ["restricted"]}


def test_an_old_group_cannot_take_the_name_of_a_built_in_one(old):
    old.write({"www/c/sub/.htaccess": "Require group Guest"})
    assert old.rights()["/c/sub"] == ["restricted", "G:apache-guest R"]
    assert old.propose()["groups"] == {"apache-guest": [ANA]}


def test_a_deny_is_not_set_above_a_folder_that_admits_the_person(old):
    barring = "<RequireAll>\nRequire valid-user\nRequire not user ana@uni.example\n</RequireAll>"
    old.write({"www/c/.htaccess": barring})
    assert old.rights() == {"/c": ["registered", f"{ANA} DENY"]}
    old.write({"www/c/sub/.htaccess": "Require valid-user"})
    wanted = {"/c": ["restricted"], A: ["registered", f"{ANA} DENY"], "/c/sub": ["registered"]}
    assert old.rights() == wanted


def test_a_lazy_session_is_open_to_those_who_do_not_sign_in(old):
    old.write(
        {"www/c/sub/.htaccess": "ShibRequireSession Off\nRequire shib-user ! ana@uni.example"}
    )
    assert old.rights()["/c/sub"] == ["open", f"{ANA} DENY"]


def test_networks_are_written_as_rules_name_them(old):
    old.write({"www/c/sub/.htaccess": "Require ip 10.1 10.2.0.0/255.255.0.0 2001:db8::/32"})
    networks = ["U:10.1.0.0-10.2.255.255 R anonymous", "U:2001:db8::/32 R anonymous"]
    assert old.rights()["/c/sub"] == ["restricted", *networks]


@pytest.mark.parametrize(
    ("encoding", "line_end", "apache_reads_it"),
    [
        ("utf-8", "\r\n", True),
        ("cp1252", "\n", True),
        ("utf-8", "\r", False),
        ("utf-8-sig", "\n", False),
        ("utf-16", "\r\n", False),
    ],
)
def test_files_as_editors_save_them(old, encoding, line_end, apache_reads_it):
    def saved(text):
        return f"# Zoë's\n{text}".replace("\n", line_end).encode(encoding)

    old.configure("Include more.conf")
    old.write({"more.conf": saved("<Location /c/sub>\nRequire \\\n all granted\n</Location>\n")})
    assert old.rights()["/c/sub"] == ["open"]
    old.configure()
    old.write({"www/c/sub/.htaccess": saved("Require \\\n all granted\n")})
    assert old.rights()["/c/sub"] == ["open" if apache_reads_it else "restricted"]
