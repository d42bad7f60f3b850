"""Small but real recordings and pictures."""

import io
import math
import struct
import wave
from fractions import Fraction
from html import escape

import pytest

from gateway.media import forms, originals, store
from gateway.media.forms import Form
from gateway.tree.store import nodes


def pyav():
    return pytest.importorskip("av", reason="the extra `media` is not installed")


def wav(*loudness, rate=8000, channels=1):
    """A tone that has each loudness, from 0 to 1, for one second."""
    samples = [
        round(32767 * level * math.sin(2 * math.pi * 200 * n / rate))
        for level in loudness
        for n in range(rate)
        for _ in range(channels)
    ]
    with wave.open(file := io.BytesIO(), "wb") as writer:
        writer.setparams((channels, 2, rate, 0, "NONE", ""))
        writer.writeframes(struct.pack(f"<{len(samples)}h", *samples))
    return file.getvalue()


def picture(width, height):
    """White on the left and black on the right."""
    row = b"\xff" * (width // 2 * 3) + bytes(width // 2 * 3)
    frame = pyav().VideoFrame(width, height, "rgb24")
    frame.planes[0].update(row.ljust(frame.planes[0].line_size, b"\0") * height)
    return frame


def image(width, height, codec="png", pixels="rgb24"):
    encoder = pyav().CodecContext.create(codec, "w")
    encoder.width, encoder.height, encoder.pix_fmt = width, height, pixels
    encoder.time_base = Fraction(1)
    packets = encoder.encode(picture(width, height).reformat(format=pixels)) + encoder.encode(None)
    return b"".join(map(bytes, packets))


def film(container="mpegts", codec="mpeg2video", size=(800, 400), start=10):
    """One second, with a tone. As on a camera's tape, its times do not begin at 0."""
    av = pyav()
    with av.open(file := io.BytesIO(), "w", container) as output:
        pictures = output.add_stream(codec, 25, width=size[0], height=size[1])
        sound = output.add_stream("mp2", 32000, layout="mono")
        tone = av.AudioFrame("s16", "mono", 32000)
        tone.planes[0].update(wav(0.5, rate=32000)[44:])
        tone.sample_rate, tone.pts = 32000, start * 32000
        frame = picture(*size).reformat(format="yuv420p")
        for frame.pts in range(start * 25, start * 25 + 25):
            frame.time_base = Fraction(1, 25)
            output.mux(pictures.encode(frame))
        output.mux([*sound.encode(tone), *sound.encode(None), *pictures.encode(None)])
    return file.getvalue()


def plant_forms(site, path, content, kinds=tuple(Form)):
    """Give a resource these forms, each with this content, without converting anything."""
    with site.archive.write() as tx:
        key = nodes.by_path(tx, path).id
        with originals.opened(nodes.locations_of(tx, [key])[key]) as original:
            made = store.Conversion(key, "0" * 32, original.stamp(), tx.now, 1, None, forms=kinds)
        store.save(tx, made)
    for form in kinds:
        (file := forms.file_of(site.archive, made, form)).parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)


NO_CONVERTING = "[media]\nbackground = false"  # so that the job leaves planted forms alone


def transcript(*sentences, sound="", words=""):
    """Pangloss XML. Sentence n runs from second n to n + 1, and is translated in capitals."""
    body = "".join(
        f'<S who="Ana"><AUDIO start="{n}" end="{n + 1}"/><FORM>{escape(text)}</FORM>'
        f'<TRANSL xml:lang="en">{escape(text.upper())}</TRANSL>{words}</S>'
        for n, text in enumerate(sentences)
    )
    return f'<TEXT><HEADER><SOUNDFILE href="{sound}"/></HEADER>{body}</TEXT>'.encode()
