#!/usr/bin/python3
"""audiobinaural's CPU time beside that of FFmpeg's sofalizer, as speed.py measures it."""

import subprocess

from speed import launch, measure, workplace

KEMAR = "/usr/share/libmysofa/default.sofa"
# At any other rate than the head's, sofalizer would resample the stream, which is more work.
RATE = 44100
SOURCES = {layout: f"{layout}-{RATE}" for layout in ("5.1", "7.1")}
ROWS = [(f"audiobinaural{settings}", layout)
        for settings in ("", " room=0", " frame-size=1024") for layout in SOURCES]


def main() -> None:
    with workplace():
        for layout, source in SOURCES.items():
            subprocess.run(f"ffmpeg -nostdin -v error -i {layout}.wav -ar {RATE} -c:a pcm_f32le"
                           f" {source}.wav".split(), check=True)
        time, memory, ratio = measure(
            {f"{element} {layout}": (launch(f"{element} sofa={KEMAR}", SOURCES[layout]), layout)
             for element, layout in ROWS},
            {layout: (source, f"sofalizer=sofa={KEMAR}") for layout, source in SOURCES.items()})
    print("| | input | CPU s | times as fast | process MB |")
    print("| --- " * 5 + "|")
    for layout in SOURCES:
        print(f"| FFmpeg's `sofalizer` | {layout} | {time[layout]:.2f} | 1 |"
              f" {memory[layout]:.0f} |")
    for element, layout in ROWS:
        name = f"{element} {layout}"
        print(f"| `{element}` | {layout} | {time[name]:.2f} | {ratio[name]:.1f} |"
              f" {memory[name]:.0f} |")


if __name__ == "__main__":
    main()
