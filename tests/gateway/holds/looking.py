"""Who gets which bytes, at any path or handle."""

import os

TAKES = {
    "sacred/oath.wav": b"the oath",
    "sacred/rite.wav": b"a rite, at length",
    "songs/lullaby.wav": b"lullaby for all",
    "songs/mistake.wav": b"not meant to be here",
}
OPEN = {b"lullaby for all"}


def listed(site, at="/"):
    return {each["path"]: each for each in site.json("ls", at, "--recursive")}


def readable(site, user=None):
    script, found = site.script(user), set()
    for path, item in listed(site).items():
        for url in (f"/r{path}", f"/hdl/{item['handle']}") if item["kind"] == "resource" else ():
            if (reply := script.get(url)).status_code == 200:
                found.add(reply.content)
    return found


def held(site):
    return {each["path"]: each["reason"] for each in site.json("held", "list")}


def again(site, *options, folder=None, at="/corpus"):
    return site.json("import", folder or site.storage, "--at", at, *options)


def put(file, content, modified_ns=None):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(content)
    if modified_ns:
        os.utime(file, ns=(modified_ns, modified_ns))
