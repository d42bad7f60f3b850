"""MinIO, a real S3 server. All tests of a process share one, and each takes a bucket of its own."""

import itertools
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from functools import cache
from select import select

import httpx
import pytest

from tests import databases
from tests.peers import installed
from tests.peers.processes import free_port, running, scratch_folder, wait_until

KEY_ID, SECRET = "damlr-test-key-id", "damlr-test-secret/+x"
_names = (f"bucket-{number}" for number in itertools.count())


class Server:
    def __init__(self, port, process):
        import boto3
        from botocore.config import Config

        self.port, self.process, self.url = port, process, f"http://127.0.0.1:{port}"
        config = Config(defaults_mode="standard", proxies={})
        session = boto3.Session(KEY_ID, SECRET, region_name="us-east-1")
        self.client = session.client("s3", endpoint_url=self.url, config=config)


class Bucket:
    def __init__(self, server):
        self.server, self.client, self.name = server, server.client, next(_names)
        self.address = f"s3://{self.name}"
        self.client.create_bucket(Bucket=self.name)

    def offer_to(self, site, endpoint=None, more=""):
        keys = f"[default]\naws_access_key_id = {KEY_ID}\naws_secret_access_key = {SECRET}\n"
        (site.home / "s3-keys").touch(0o600)
        (site.home / "s3-keys").write_text(keys)
        reach = f'endpoint = "{endpoint or self.server.url}"\ncredentials_file = "s3-keys"\n'
        site.configure(f"[s3]\n{reach}{more}\n[s3.buckets.{self.name}]\n{reach}")

    def put(self, files):
        for key, content in files.items():
            self.client.put_object(Bucket=self.name, Key=key, Body=content)

    def delete(self, key):
        self.client.delete_object(Bucket=self.name, Key=key)

    def keys(self, prefix=""):
        pages = self.client.get_paginator("list_objects_v2").paginate(
            Bucket=self.name, Prefix=prefix
        )
        return [each["Key"] for page in pages for each in page.get("Contents", ())]

    def copy_to(self, folder, prefix=""):
        for key in self.keys(prefix):
            (file := folder / key.removeprefix(prefix)).parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(self.client.get_object(Bucket=self.name, Key=key)["Body"].read())
        return folder


def new_bucket():
    installed.require("minio")
    pytest.importorskip("boto3")
    return Bucket(_shared())


@cache
def _shared():
    return databases.servers.enter_context(minio())


@contextmanager
def minio():
    port = free_port()
    settings = {"ROOT_USER": KEY_ID, "ROOT_PASSWORD": SECRET}
    settings |= dict.fromkeys(["UPDATE", "BROWSER", "CALLHOME_ENABLE"], "off")
    env = {f"MINIO_{name}": value for name, value in settings.items()}
    with scratch_folder("minio") as folder, pytest.MonkeyPatch.context() as patch:
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        command = [installed.provided("minio"), "server", "--address", f"127.0.0.1:{port}"]
        command += ["--certs-dir", folder / "certs", folder / "data"]
        with running(command, folder / "log", env=env | {"HOME": str(folder)}) as process:
            wait_until(lambda: _is_ready(port), "MinIO", process)
            yield Server(port, process)


def _is_ready(port):
    with suppress(httpx.TransportError):
        url = f"http://127.0.0.1:{port}/minio/health/cluster"
        return httpx.get(url, trust_env=False).is_success


class Line(socketserver.ThreadingTCPServer):
    """Passes bytes to a server and back until `allowance` is used up. Then S3 has stopped."""

    daemon_threads, allowance = True, float("inf")

    def finish_request(self, request, _address):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.target)) as far:
            other = {request: far, far: request}
            while data := (ready := select([*other], [], [])[0][0]).recv(65536):
                self.allowance -= len(data)
                if self.allowance < 0:
                    return
                other[ready].sendall(data)


@contextmanager
def line_to(server):
    with Line(("127.0.0.1", free_port()), None) as line:
        line.target, line.url = server.port, f"http://127.0.0.1:{line.server_address[1]}"
        threading.Thread(target=line.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield line
        finally:
            line.shutdown()
