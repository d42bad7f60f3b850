"""An application that checks nothing and sends 16 KB from memory. It shows what bounds ours."""

import sys

from gateway.delivery.replies import FileVersion, encoded, plan_whole
from gateway.server.tuning import tune_worker

BODY = bytes(16 * 1024)
HEADERS = encoded(plan_whole("take0.wav", FileVersion(len(BODY), '"1-4000"', None)).headers)


async def application(_scope, _receive, send):
    await send({"type": "http.response.start", "status": 200, "headers": HEADERS})
    await send({"type": "http.response.body", "body": BODY})


def load():
    tune_worker()
    return application


def command(port, workers):
    options = ["--interface", "asginl", "--runtime-mode", "st", "--factory"]
    place = ["--host", "127.0.0.1", "--port", port, "--workers", workers]
    return [sys.executable, "-m", "granian", *options, *place, f"{__name__}:load"]
