"""The program that decodes a deposited file. `child_process.py` starts it; it imports no damlr.

The original is its standard input, and each output is a descriptor that it inherits. Before it
reads a byte, it gives up the ability to open any other file or socket.
"""

import io
import json
import math
import os
import pkgutil
import resource
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from importlib import import_module
from typing import Any

import av
import av.filter

# None of these formats is a playlist.
FORMATS = (
    "aac,aiff,amr,asf,au,avi,caf,dv,flac,flv,matroska,mov,mp3,mpeg,mpegts,mpegvideo,mxf,"
    "nistsphere,ogg,w64,wav,wv,bmp_pipe,gif,j2k_pipe,jpeg_pipe,png_pipe,apng,tiff_pipe,webp_pipe"
)
PICTURES = {"thumbnail": 320, "picture": 1280}
VIDEO_PIXELS, VIDEO_RATE = 640, 30
PEAKS, PEAK_RATE, PEAK_SAMPLES = 2000, 16_000, 160
OPUS_BITS = 24_000  # for each channel

_PARENT = os.getppid()


class Descriptor(io.RawIOBase):
    """A file with a position of its own, so that one descriptor can be read twice at once."""

    name = "file"

    def __init__(self, number: int) -> None:
        self._number, self._at = number, 0

    def read(self, size: int = -1) -> bytes:
        data = os.pread(self._number, size, self._at)
        self._at += len(data)
        return data

    def write(self, data: Any) -> int:
        rest = memoryview(data)
        while rest:
            written = os.pwrite(self._number, rest, self._at)
            rest, self._at = rest[written:], self._at + written
        return len(data)

    def seek(self, offset: int, whence: int = 0) -> int:
        self._at = offset + (0, self._at, os.fstat(self._number).st_size)[whence]
        return self._at

    def readable(self) -> bool:
        return True

    writable = seekable = readable


class Filters:
    """A chain of FFmpeg's filters. It is built anew if the frames change in size or format."""

    def __init__(self, *steps: str) -> None:
        self._steps = steps
        self._graph: Any = None
        self._shape: object = None

    def over(self, frame: Any) -> Iterator[Any]:
        """None means the end."""
        shape = frame and _shape_of(frame)
        if self._graph and shape != self._shape:
            self._graph.push(None)
            yield from self._ready()
            self._graph = None
            # Only the first frames are moved to the start.
            self._steps = tuple(step.replace(":first_pts=0", "") for step in self._steps)
        if frame is not None:
            self._graph, self._shape = self._graph or self._built(frame), shape
            self._graph.push(frame)
            yield from self._ready()

    def _built(self, frame: Any) -> Any:
        graph: Any = av.filter.Graph()
        graph.threads = 1
        if isinstance(frame, av.AudioFrame):
            source, sink = graph.add_abuffer(**_shape_of(frame)), "abuffersink"
        else:
            source, sink = graph.add_buffer(**_shape_of(frame)), "buffersink"
        steps = [graph.add(*step.split("=", 1)) for step in self._steps]
        graph.link_nodes(source, *steps, graph.add(sink)).configure()
        return graph

    def _ready(self) -> Iterator[Any]:
        with suppress(av.BlockingIOError, av.EOFError):
            while True:
                yield self._graph.pull()


def _shape_of(frame: Any) -> dict[str, Any]:
    shape = {"format": frame.format.name, "time_base": frame.time_base}
    if isinstance(frame, av.AudioFrame):
        return shape | {"sample_rate": frame.sample_rate, "layout": frame.layout.name}
    return shape | {"width": frame.width, "height": frame.height}


def confine(seconds: float, memory: int, room: int) -> None:
    signal.alarm(math.ceil(seconds))  # also if the parent is gone
    os.nice(10)
    for module in pkgutil.walk_packages(av.__path__, "av."):  # PyAV imports some only on use
        if module.name not in ("av.__main__", "av.datasets"):
            import_module(module.name)
    limits = {"AS": memory, "FSIZE": room, "CORE": 0, "NOFILE": 0}
    for name, most in limits.items():
        limit = getattr(resource, f"RLIMIT_{name}")
        hard = resource.getrlimit(limit)[1]
        most = most if hard == resource.RLIM_INFINITY else min(most, hard)
        if name != "AS" or sys.platform != "darwin":  # which refuses this one
            resource.setrlimit(limit, (most, most))


def report(**facts: object) -> None:
    print(json.dumps(facts), flush=True)


@contextmanager
def original() -> Iterator[Any]:
    options = {"format_whitelist": FORMATS, "protocol_whitelist": "none"}
    with av.open(Descriptor(0), "r", container_options=options, metadata_errors="ignore") as file:
        for stream in (*file.streams.audio, *file.streams.video):
            if stream.codec_context:
                stream.codec_context.thread_count = 1
        yield file


def sound_of(file: Any) -> Any:
    return file.streams.best("audio") if file.streams.audio else None


def pictures_of(file: Any) -> Any:
    """The cover of an album does not count."""
    cover = av.stream.Disposition.attached_pic
    return next((each for each in file.streams.video if not each.disposition & cover), None)


def seconds_of(file: Any) -> float:
    """What the container says. Matroska counts from 0, and the others from their first frame."""
    before = (file.start_time or 0) if "matroska" in file.format.name else 0
    return float(max(0, (file.duration or 0) - before) / av.time_base)


def frames(file: Any, *streams: Any) -> Iterator[Any]:
    """With times that start at 0 and run on, as a player counts them. Damage is skipped."""
    shifts = dict.fromkeys(streams, -Fraction(file.start_time or 0, av.time_base))
    ends: dict[Any, Fraction] = {}
    longest_gap = 10 if file.format.name in ("mpeg", "mpegts") else math.inf
    for packet in file.demux(*streams):
        if os.getppid() != _PARENT:
            raise SystemExit(1)
        try:
            decoded = packet.decode()
        except av.InvalidDataError:
            continue
        stream = packet.stream
        for frame in decoded:
            time = expected = ends.get(stream, Fraction(0))
            if frame.pts is not None:
                time = frame.pts * stream.time_base + shifts[stream]
            if stream in ends and not -0.5 < time - expected < longest_gap:  # two takes were joined
                shifts[stream] += expected - time
                time = expected
            frame.time_base, frame.pts = stream.time_base, round(time / stream.time_base)
            if stream.type == "audio":
                ends[stream] = time + Fraction(frame.samples, frame.sample_rate)
            else:
                ends[stream] = time + 1 / Fraction(max(stream.guessed_rate or 25, 5))
            yield frame


def shown_size(stream: Any, frame: Any) -> tuple[int, int]:
    """Pixels need not be square, and a phone stores its pictures on their side."""
    width, height = round(frame.width * (stream.sample_aspect_ratio or 1)), frame.height
    return (height, width) if round(frame.rotation / 90) % 2 else (width, height)


def shrinking(stream: Any, frame: Any, most: int, pixels: str) -> tuple[int, int, list[str]]:
    """The new width and height, and the filters that lead to them."""
    size = shown_size(stream, frame)
    width, height = (max(2, round(side * min(1, most / max(size)) / 2) * 2) for side in size)
    turns = round(frame.rotation / 90) % 4
    scale = f"scale={height}:{width}" if turns % 2 else f"scale={width}:{height}"
    steps = ["yadif=deint=interlaced"] * bool(frame.interlaced_frame)
    steps += [f"{scale}:out_range=tv", *["transpose=cclock"] * turns]
    return width, height, [*steps, "setsar=1", f"format={pixels}"]


def resampling(stream: Any, rate: int, samples: str, at_once: int) -> Filters:
    """Gaps are filled with silence, so that a transcript's times still fit."""
    # A recorder's tracks are not surround sound: FFmpeg's own mix would drop one as the bass.
    tracks = "+".join(f"c{number}" for number in range(stream.channels))
    return Filters(
        *[f"pan=mono|c0<{tracks}"] * (stream.channels > 2),
        f"aresample={rate}:async=1:first_pts=0",
        f"aformat=sample_fmts={samples}:channel_layouts={layout_for(stream)}",
        f"asetnsamples={at_once}:p=0",
    )


def layout_for(stream: Any) -> str:
    """Two speakers often have a channel each."""
    return "stereo" if stream.channels == 2 else "mono"


def make_pictures(outputs: dict[str, int]) -> bool:
    """Returns whether the pictures move."""
    with original() as file:
        stream, chosen, count = pictures_of(file), None, 0
        is_still = file.format.name.endswith("_pipe") or file.format.name in ("gif", "apng")
        seconds = seconds_of(file)
        for chosen in frames(file, stream):  # a film often begins in black
            count += 1
            if is_still or (count > 1 and chosen.time >= min(3, seconds / 10)):
                break
        if chosen is None:
            raise ValueError("it has no picture that can be decoded")
        for form, most in PICTURES.items():
            encoder: Any = av.CodecContext.create("libwebp", "w")
            encoder.width, encoder.height, steps = shrinking(stream, chosen, most, "bgra")
            encoder.pix_fmt, encoder.time_base = "bgra", stream.time_base
            filters = Filters(*steps)
            small = [*filters.over(chosen), *filters.over(None)][0]
            for packet in (*encoder.encode(small), *encoder.encode(None)):
                Descriptor(outputs[form]).write(bytes(packet))
        width, height = shown_size(stream, chosen)
        report(thumbnail=True, picture=True, width=width, height=height)
        if count > 1 and seconds:
            report(duration=round(seconds, 3))
        return count > 1


def make_sound(outputs: dict[str, int]) -> None:
    peaks, samples = bytearray(), 0
    with original() as file, av.open(Descriptor(outputs["audio"]), "w", format="ogg") as copy:
        stream = sound_of(file)
        opus: Any = copy.add_stream(
            "libopus", 48_000, {"vbr": "constrained"}, layout=layout_for(stream), format="s16"
        )
        opus.bit_rate = OPUS_BITS * opus.layout.nb_channels
        for_copy = resampling(stream, 48_000, "s16", 48_000)
        for_peaks = resampling(stream, PEAK_RATE, "s16", PEAK_RATE)
        for frame in _then_none(frames(file, stream)):
            for each in for_copy.over(frame):
                copy.mux(opus.encode(each))
            for each in for_peaks.over(frame):
                samples += each.samples
                peaks.extend(_peaks_of(each))
        if not samples:
            raise ValueError("it has no sound that can be decoded")
        copy.mux(opus.encode(None))
        duration = samples / PEAK_RATE
        if pictures_of(file):  # which may go on after the sound
            duration = max(duration, seconds_of(file))
    slots = max(len(peaks), round(duration * PEAK_RATE / PEAK_SAMPLES))
    count = min(PEAKS, slots)
    parts = (peaks[slots * n // count : slots * (n + 1) // count] for n in range(count))
    waveform = {"duration": round(duration, 3), "peaks": [max(part, default=0) for part in parts]}
    Descriptor(outputs["waveform"]).write(json.dumps(waveform, separators=(",", ":")).encode())
    report(audio=True, waveform=True, duration=waveform["duration"])


def _peaks_of(frame: Any) -> Iterator[int]:
    channels = frame.layout.nb_channels
    values = memoryview(frame.planes[0]).cast("h")[: frame.samples * channels]
    for start in range(0, len(values), step := PEAK_SAMPLES * channels):
        part = values[start : start + step].tolist()
        yield min(255, max(max(part), -min(part)) >> 7)


def _then_none(items: Iterator[Any]) -> Iterator[Any]:
    yield from items
    yield None


def make_video(output: int) -> None:
    with original() as file:
        stream = pictures_of(file)
        width, height, steps = shrinking(
            stream, next(frames(file, stream)), VIDEO_PIXELS, "yuv420p"
        )
    # To put the index first, so that playing can start at once, FFmpeg reads its output again.
    index_first: dict[str, Any] = {
        "container_options": {"movflags": "+faststart"},
        "io_open": lambda *_: Descriptor(output),
    }
    with original() as file, av.open(Descriptor(output), "w", "mp4", **index_first) as copy:
        pictures, sound = pictures_of(file), sound_of(file)
        rate = Fraction(pictures.guessed_rate or 25)
        rate /= math.ceil(rate / VIDEO_RATE)
        quality = {"preset": "veryfast", "crf": "28", "maxrate": "500k", "bufsize": "1000k"}
        h264: Any = copy.add_stream("libx264", rate, quality, width=width, height=height)
        h264.codec_context.thread_count, h264.codec_context.gop_size = 1, math.ceil(rate * 4)
        tracks = {av.VideoFrame: (h264, Filters(f"fps={rate}", *steps))}
        if sound:
            aac: Any = copy.add_stream("aac", 32_000, layout=layout_for(sound), bit_rate=48_000)
            resampled = resampling(sound, 32_000, "fltp", 1024)
            tracks[av.AudioFrame] = aac, resampled  # type: ignore[index]
        latest = dict.fromkeys(tracks, -math.inf)
        for frame in _then_none(frames(file, *filter(None, (pictures, sound)))):
            for kind in [type(frame)] if frame else tracks:
                encoder, filters = tracks[kind]
                for each in filters.over(frame):
                    if each.time > latest[kind]:  # the encoder takes no step back
                        latest[kind] = each.time
                        if kind is av.VideoFrame:
                            each.pict_type = av.video.frame.PictureType.NONE
                        copy.mux(encoder.encode(each))
        for encoder, _filters in tracks.values():
            copy.mux(encoder.encode(None))
    report(video=True)


def convert(outputs: dict[str, int]) -> None:
    """The quickest first, so that a time-out loses only the small video."""
    with original() as file:
        has_sound, has_pictures = bool(sound_of(file)), bool(pictures_of(file))
    if not has_sound and not has_pictures:
        raise ValueError("it has neither sound nor pictures")
    is_moving = has_pictures and make_pictures(outputs)
    if has_sound:
        make_sound(outputs)
    if is_moving:
        make_video(outputs["video"])


def main() -> None:
    task = json.loads(sys.argv[1])
    confine(task["seconds"], task["memory"], task["room"])
    try:
        convert(task["outputs"])
    except MemoryError:
        report(problem="it needs more memory than media.memory_limit_mb allows")
    except (av.FFmpegError, OSError) as error:
        report(problem=f"it cannot be converted: {error.strerror}")
    except Exception as error:  # noqa: BLE001 (whatever a strange file causes is its problem)
        report(problem=f"it cannot be converted: {error}"[:300])


if __name__ == "__main__":
    main()
