#!/usr/bin/python3
"""Prints elements.md from the plugin in GST_PLUGIN_PATH."""

from typing import Any

import gi

ELEMENTS = ("audioupmix", "audiocenter", "audiounmix")
HEAD = """# Element reference

Generated from the plugin: `GST_PLUGIN_PATH=build/gst docs/reference.py >docs/elements.md`.

Every property can be set while playing. Those marked * glide to a new value, and can be driven by
GstController. The others restart the analysis, without losing or repeating a frame.
[Behaviour in a pipeline](streaming.md) covers formats, negotiation and messages."""


def spell(value: Any) -> str:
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


def main() -> None:
    gi.require_version("Gst", "1.0")
    from gi.repository import Gst

    Gst.init(None)
    print(HEAD)
    for name in ELEMENTS:
        element = Gst.ElementFactory.make(name)
        print(f"\n## {name}\n\n{element.get_metadata('description')}.\n")
        print("| property | default | range | meaning |\n" + "| --- " * 4 + "|")
        for spec in element.list_properties():
            if spec.owner_type == element.__gtype__:
                print(describe(spec, element.get_property(spec.name),
                               bool(spec.flags & Gst.PARAM_CONTROLLABLE)))


if __name__ == "__main__":
    main()
