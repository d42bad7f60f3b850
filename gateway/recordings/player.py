"""What the player needs to know of a recording that the visitor may play."""

from typing import NamedTuple
from urllib.parse import quote

from flask import request

from gateway.base import routes
from gateway.doors import context
from gateway.media import forms
from gateway.media.forms import Form
from gateway.recordings import sources
from gateway.recordings.sources import Source
from gateway.recordings.transcript_view import TranscriptView, named_moment
from gateway.recordings.waveform import Waveform, waveform_of
from gateway.tree.store.nodes import NodeRow
from transcripts import Line, Role

MAX_TRACKS = 12


class Track(NamedTuple):
    line: Line  # one of the tier that it shows
    url: str


class Player(NamedTuple):
    node: NodeRow
    is_video: bool
    files: list[tuple[str, str]]  # URLs and media types; the first that can be played is used
    poster: str | None
    waveform: Waveform | None
    duration: float | None
    moment: float | None
    tracks: list[Track]


def player_for(
    recording: Source, duration: float | None, transcript: TranscriptView | None
) -> Player:
    node = recording.node
    is_video = sources.family_of(node) == "video"
    made, small = sources.made_from(recording), Form.VIDEO if is_video else Form.AUDIO
    # The original has no type, since browsers play more than they admit to.
    files = [(routes.bytes_of(node.path), "")]
    if small in made.forms and "original" not in request.args:
        files.insert(0, (forms.url_of(node.path, small), small.media_type))
    return Player(
        node,
        is_video,
        files,
        forms.url_of(node.path, Form.PICTURE) if Form.PICTURE in made.forms else None,
        waveform_of(node) if Form.WAVEFORM in made.forms else None,
        made.duration or sources.wav_seconds(recording) or duration,
        named_moment(),
        _tracks(transcript, node) if transcript and is_video else [],
    )


def _tracks(transcript: TranscriptView, recording: NodeRow) -> list[Track]:
    timed = (each for each in transcript.document.sentences if each.is_timed)
    spoken = {line.choice for sentence in timed for line in sentence.lines}
    route = "/captions" + quote(transcript.node.path)
    return [
        Track(line, context.with_query(route, tier=number, recording=recording.name))
        for number, line in enumerate(transcript.text.choices)
        if line.choice in spoken and line.role in (Role.TRANSCRIPTION, Role.TRANSLATION)
    ][:MAX_TRACKS]
