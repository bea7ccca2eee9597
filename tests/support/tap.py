"""Runs a module's test_ functions, and reports in the Test Anything Protocol."""

import sys
import traceback
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent.parent
sys.path += [str(ROOT / "tests/quality"), str(ROOT / "dsp/training")]


def main(module: dict[str, Any]) -> None:
    """Arguments pick the tests whose names contain them."""
    names = [name for name in module if name.startswith("test_")
             and any(word in name for word in sys.argv[1:] or [""])]
    failed = False
    for number, name in enumerate(names, 1):
        try:
            module[name]()
            print(f"ok {number} - {name}", flush=True)
        except Exception:
            failed = True
            print(*("# " + line for line in traceback.format_exc().splitlines()), sep="\n")
            print(f"not ok {number} - {name}", flush=True)
    print(f"1..{len(names)}")
    sys.exit(failed)
