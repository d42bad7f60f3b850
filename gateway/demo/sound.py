"""Generating the demo's recordings."""

import io
import math
import random
import struct
import wave
from pathlib import Path

import transcripts

RATE = 16_000
NOTE_SECONDS = 0.5
_SCALE = (220.0, 247.5, 275.0, 330.0, 366.7, 440.0)


def tune(name: str, seconds: int = 20) -> bytes:
    """A WAV file of a hummed melody. The same name gives the same one."""
    notes = [_note(pitch) for pitch in _SCALE]
    melody = random.Random(name).choices(notes, k=int(seconds / NOTE_SECONDS))  # noqa: S311
    return _wav(b"".join(melody))


def hummed(transcript: Path, seconds: int = 20) -> bytes:
    """A WAV file with a note for each syllable of the transcript's words, at the words' times."""
    frames = bytearray(2 * RATE * seconds)
    for sentence in transcripts.read(transcript.read_bytes(), transcript.name).sentences:
        for place, word in enumerate(sentence.rows[0]):
            form, start, end = word.lines[0].text, word.start or 0, word.end or 0
            chance = random.Random(form)  # noqa: S311
            count = max(1, sum(letter in "aeiouəɛɔ" for letter in form))
            # As in speech, a word's first syllable is the strongest, and a sentence fades.
            levels = [chance.uniform(17e3, 24e3) * 0.7**n * 0.9**place for n in range(count)]
            length = (end - start) / count
            notes = b"".join(_note(chance.choice(_SCALE), length, level) for level in levels)
            at = 2 * int(RATE * start)
            frames[at : at + len(notes)] = notes
    return _wav(bytes(frames))


def _wav(frames: bytes) -> bytes:
    file = io.BytesIO()
    with wave.open(file, "wb") as sound:
        sound.setnchannels(1)
        sound.setsampwidth(2)
        sound.setframerate(RATE)
        sound.writeframes(frames)
    return file.getvalue()


def _note(pitch: float, seconds: float = NOTE_SECONDS, level: float = 7000) -> bytes:
    count = int(RATE * seconds)
    samples = []
    for index in range(count):
        phase, swell = math.tau * pitch * index / RATE, math.sin(math.pi * index / count)
        samples.append(int(level * swell * (math.sin(phase) + 0.3 * math.sin(2 * phase))))
    return struct.pack(f"<{count}h", *samples)
