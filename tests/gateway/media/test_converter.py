"""What the child process makes of real files, and what it cannot do."""

import json
import os
import struct
import subprocess
import sys

import pytest

from gateway.base.disk import NoRoomError
from gateway.base.settings.media import MediaSettings
from gateway.media import child_process
from gateway.media.forms import Form
from tests.recordings import film, image, pyav, wav
from tests.site import ROOT

av = pyav()


@pytest.fixture
def convert(tmp_path):
    def convert(content, **limits):
        (tmp_path / "original").write_bytes(content)
        with open(tmp_path / "original", "rb") as file:
            outputs = {form.value: tmp_path / "made" / form for form in Form}
            result = child_process.convert(file.fileno(), outputs, MediaSettings(**limits))
            assert result.problem or child_process.is_known_format(file.fileno())
        assert sorted(os.listdir(tmp_path / "made")) == sorted(result.forms)
        return result

    convert.made = tmp_path / "made"
    return convert


def first_picture(file):
    with av.open(file) as opened:
        return next(opened.decode(video=0)).reformat(format="gray")


def test_a_recording_gets_its_duration_its_peaks_and_a_small_copy(convert):
    original = wav(0, 1, 0.25, rate=44100, channels=2)
    assert convert(original) == (["waveform", "audio"], {"duration": 3.0}, None)
    peaks = json.loads((convert.made / "waveform").read_text())["peaks"]
    assert (len(peaks), peaks[50], peaks[150]) == (300, 0, 255)
    assert peaks[250] in (63, 64)
    with av.open(convert.made / "audio") as copy:
        [stream] = copy.streams
        assert (stream.name, stream.channels) == ("opus", 2)
        assert copy.duration / av.time_base == pytest.approx(3, abs=0.03)
    assert (convert.made / "audio").stat().st_size < len(original) / 15


def test_a_film_gets_every_form_and_its_copy_starts_at_zero_with_the_index_first(convert):
    forms, facts, problem = convert(film())
    assert (set(forms), problem) == (set(Form), None)
    assert facts == {"duration": pytest.approx(1, abs=0.1), "width": 800, "height": 400}
    with av.open(convert.made / "video") as copy:
        assert [each.name for each in copy.streams] == ["h264", "aac"]
        frames = list(copy.decode(video=0))
    assert (len(frames), frames[0].width, frames[0].height) == (25, 640, 320)
    assert frames[0].time < 0.1
    content = (convert.made / "video").read_bytes()
    assert content.index(b"moov") < content.index(b"mdat")
    assert first_picture(convert.made / "thumbnail").width == 320


def test_two_takes_that_were_joined_are_both_kept(convert):
    joined = film(size=(64, 32)) + film(size=(32, 32))
    assert convert(joined).facts["duration"] == pytest.approx(2, abs=0.1)
    with av.open(convert.made / "video") as copy:
        assert copy.streams.video[0].frames >= 48


def test_no_track_of_a_recorder_is_lost(convert):
    tone = wav(1, channels=6)
    frames = (tone[at : at + 12] for at in range(44, len(tone), 12))
    convert(tone[:44] + b"".join(bytes(6) + each[6:8] + bytes(4) for each in frames))
    assert json.loads((convert.made / "waveform").read_text())["peaks"][50] > 30


def test_a_photograph_that_was_stored_on_its_side_is_set_upright(convert):
    turn_right = b"Exif\0\0MM\0*" + struct.pack(">IHHHIHHI", 8, 1, 0x112, 3, 1, 6, 0, 0)
    jpeg = image(640, 320, "mjpeg", "yuvj420p")
    jpeg = jpeg[:2] + b"\xff\xe1" + struct.pack(">H", len(turn_right) + 2) + turn_right + jpeg[2:]
    assert convert(jpeg) == (["thumbnail", "picture"], {"width": 320, "height": 640}, None)
    small = first_picture(convert.made / "thumbnail")
    assert (small.width, small.height) == (160, 320)
    rows = bytes(small.planes[0])
    assert rows[150] > 240 > 15 > rows[300 * small.planes[0].line_size]  # the left is now on top


def test_a_playlist_is_refused_and_what_it_names_is_not_read(convert, tmp_path):
    (tmp_path / "other.wav").write_bytes(wav(1))
    result = convert(f"ffconcat version 1.0\nfile {tmp_path}/other.wav\n".encode())
    assert (result.forms, result.problem) == ([], "it cannot be converted: Invalid argument")


def test_the_confined_process_can_open_no_file_and_no_socket(tmp_path):
    script = """
import socket
from gateway.media import converter
converter.confine(60, 2**31, 1000)
for attempt in (lambda: open("setup.cfg"), socket.socket):
    try:
        attempt()
    except OSError:
        print("refused")
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.split() == ["refused"] * 2


@pytest.mark.parametrize("limit", [{"time_limit_seconds": 0.01}, {"memory_limit_mb": 64}])
def test_a_limit_ends_the_conversion_and_leaves_nothing(convert, limit):
    result = convert(image(3000, 2000), **limit)
    assert result.forms == []
    assert f"media.{next(iter(limit))}" in result.problem


def test_the_disk_is_not_filled(convert, monkeypatch):
    monkeypatch.setattr(child_process, "SPARE_BYTES", 2**60)
    with pytest.raises(NoRoomError):
        convert(wav(1))
