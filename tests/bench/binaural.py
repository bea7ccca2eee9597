#!/usr/bin/python3
"""audiobinaural's CPU time beside that of FFmpeg's sofalizer, as speed.py measures it."""

from speed import launch, measure, workplace

KEMAR = "/usr/share/libmysofa/default.sofa"
SOFALIZER = f"sofalizer=sofa={KEMAR}"
ROWS = [(f"audiobinaural{settings}", source)
        for settings in ("", " room=0", " frame-size=1024") for source in ("5.1", "7.1")]


def main() -> None:
    with workplace():
        time, memory, ratio = measure(
            {f"{element} {source}": (launch(f"{element} sofa={KEMAR}", source), source)
             for element, source in ROWS},
            {source: (source, SOFALIZER) for _, source in ROWS})
    print("| | input | CPU s | times as fast | process MB |")
    print("| --- " * 5 + "|")
    for source in dict.fromkeys(source for _, source in ROWS):
        print(f"| FFmpeg's `sofalizer` | {source} | {time[source]:.2f} | 1 |"
              f" {memory[source]:.0f} |")
    for element, source in ROWS:
        name = f"{element} {source}"
        print(f"| `{element}` | {source} | {time[name]:.2f} | {ratio[name]:.1f} |"
              f" {memory[name]:.0f} |")


if __name__ == "__main__":
    main()
