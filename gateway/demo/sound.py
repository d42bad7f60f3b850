"""Generating the demo's recordings."""

import io
import math
import random
import struct
import wave

RATE = 16_000
NOTE_SECONDS = 0.5
_SCALE = (220.0, 247.5, 275.0, 330.0, 366.7, 440.0)


def tune(name: str, seconds: int = 20) -> bytes:
    """A WAV file of a hummed melody. The same name gives the same one."""
    notes = [_note(pitch) for pitch in _SCALE]
    melody = random.Random(name).choices(notes, k=int(seconds / NOTE_SECONDS))  # noqa: S311
    file = io.BytesIO()
    with wave.open(file, "wb") as sound:
        sound.setnchannels(1)
        sound.setsampwidth(2)
        sound.setframerate(RATE)
        sound.writeframes(b"".join(melody))
    return file.getvalue()


def _note(pitch: float) -> bytes:
    count = int(RATE * NOTE_SECONDS)
    samples = []
    for index in range(count):
        phase, swell = math.tau * pitch * index / RATE, math.sin(math.pi * index / count)
        samples.append(int(7000 * swell * (math.sin(phase) + 0.3 * math.sin(2 * phase))))
    return struct.pack(f"<{count}h", *samples)
