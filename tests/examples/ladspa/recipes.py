"""The blocks of docs/ladspa.md, so that the tests run what users read."""

import re
import subprocess

import tap

PAGE = (tap.ROOT / "docs/ladspa.md").read_text()


def block(words):
    """The only one that has those words."""
    found, = [text for text in re.findall(r"```\w+\n(.*?)```", PAGE, re.S) if words in text]
    return found


def shell(script, env=None):
    done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], env=env, text=True,
                          stdin=subprocess.DEVNULL, capture_output=True, timeout=120)
    assert done.returncode == 0, (script, done.stdout, done.stderr)
    return done.stdout
