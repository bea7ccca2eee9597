#!/usr/bin/python3
"""Prints elements.md from the plugin in GST_PLUGIN_PATH."""

from typing import Any

import gi

ELEMENTS = ("audioupmix", "audiocenter", "audiounmix", "audiobinaural", "audiointelligibility")
# The properties of audioupmix, by purpose. Each has to be in one group.
GROUPS = {
    "To begin with": "layout surround dialogue-gain surround-input lfe",
    "Where the sound goes": "center center-source height wrap width ambience-gain envelopment"
                            " steering rear-ratio",
    "Speech, and parts of a mix": "dialogue-ratio output",
    "Old and faulty recordings": "align matrix-decode fill",
    "Your speakers": "front-gain center-gain rear-gain rear-delay rear-low-pass decorrelate"
                     " lfe-cutoff lfe-gain",
    "Levels and delivery": "match-loudness guard ceiling true-peak surround-fold-down",
    "Stereo within a surround stream": "detect detect-threshold detect-hold detect-fade",
    "The split": "method frame-size time-constant threshold max-delay trade-off",
    "Messages": "post-messages interval",
}
HEAD = """# Element reference

Generated from the plugin: `GST_PLUGIN_PATH=build/gst docs/reference.py >docs/elements.md`.

Every property can be set while playing. Those marked * take effect without a restart, gains and
shares in a glide, and can be driven by GstController.
`sofa` [fades to the new head](headphones.md#another-head), and those of `audiointelligibility` only
change its messages. The others restart the analysis, without losing or repeating a frame.
[Behaviour in a pipeline](streaming.md) covers formats, negotiation and messages."""


def spell(value: Any) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, bool):
        return str(value).lower()
    return getattr(value, "value_nick", None) or f"{value:.13g}"


def describe(spec: Any, default: Any, controllable: bool) -> str:
    meaning = spec.blurb
    if hasattr(spec, "enum_class"):
        choices = type(default).__enum_values__.values()
        meaning += "".join(f"<br>`{v.value_nick}`: {v.value_name}" for v in choices)
    values = f"{spell(spec.minimum)} to {spell(spec.maximum)}" if hasattr(spec, "minimum") else ""
    return (f"| `{spec.name}`{' *' * controllable} | {spell(default)} | {values}"
            f" | {meaning} |")


def print_table(rows: list[str]) -> None:
    print("\n| property | default | range | meaning |", "| --- " * 4 + "|", *rows, sep="\n")


def print_groups(rows: dict[str, str]) -> None:
    if strays := set(rows) ^ set(" ".join(GROUPS.values()).split()):
        raise SystemExit(f"GROUPS and the plugin differ in {', '.join(sorted(strays))}")
    for purpose, names in GROUPS.items():
        print(f"\n### {purpose}")
        print_table([rows[name] for name in names.split()])


def main() -> None:
    gi.require_version("Gst", "1.0")
    from gi.repository import Gst

    Gst.init(None)
    print(HEAD)
    for name in ELEMENTS:
        element = Gst.ElementFactory.make(name)
        print(f"\n## {name}\n\n{element.get_metadata('description')}.")
        rows = {spec.name: describe(spec, element.get_property(spec.name),
                                    bool(spec.flags & Gst.PARAM_CONTROLLABLE))
                for spec in element.list_properties() if spec.owner_type == element.__gtype__}
        if name == "audioupmix":
            print_groups(rows)
        else:
            print_table(list(rows.values()))


if __name__ == "__main__":
    main()
