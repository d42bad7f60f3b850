"""Waveforms, thumbnails and small copies of recordings, for slow connections.

A job makes these *forms* of each audio, video and image file, if the extra `media` is installed.
`gateway.media.forms` is all that other subjects need:

    made = forms.of(tx, archive, [node.id]).get(node.id)    # None: offer the original
    made.duration                 # in seconds; None for an image
    made.width, made.height       # of the original, as it is shown; None for audio
    made.forms                    # the `Form`s that are ready; any of them can be missing
    forms.url_of(node.path, Form.AUDIO)     # "/media/audio/corpus/story.wav"
    Form.AUDIO.media_type                   # for <source type=…>
    forms.destroy(tx, archive, node.id)     # delete every form, in a writing transaction

| form      | made from    | what it is                                                        |
|-----------|--------------|-------------------------------------------------------------------|
| WAVEFORM  | audio, video | JSON: {"duration": 12.5, "peaks": [at most 2,000, from 0 to 255]} |
| AUDIO     | audio, video | Opus in Ogg                                                       |
| VIDEO     | video        | H.264 and AAC in MP4, within 640 pixels                           |
| THUMBNAIL | image, video | WebP, within 320 pixels                                           |
| PICTURE   | image, video | WebP, within 1,280 pixels: a preview, or a video's poster         |

The peaks divide the duration evenly, and 255 is full scale. Copies keep the original's times.

The URLs go through the resource's decision. `forms.of` does not: show what it returns only to
somebody who may read the resource. It leaves out whatever was made before the file last changed.
`making.make_all(archive, path)` makes the forms at once, without waiting for the job.
"""

from gateway.doors.command_list import ListedCommand, Task

COMMANDS = [
    ListedCommand(
        "media",
        Task.HOLDINGS,
        "Make waveforms, thumbnails and small copies.",
        "commands:media",
        examples=("damlr media make /cgn", "damlr media list --failed"),
    ),
]
