"""Joins the page's parts into one HTML file. `.ci/dist` runs it.

Usage: assemble.py COMMAND MODULE OUTPUT

COMMAND is the ht162x command, whose simulator makes the sample captures.
"""

import base64
import gzip
import hashlib
import json
import re
import subprocess
import sys
from pathlib import Path

WEB = Path(__file__).parent
SCRIPTS = ["dom", "module", "panels", "notebooks", "learn", "pins", "check", "main"]
STYLES = [WEB.parent / "check/src/output/html/page.css", WEB / "page.css"]

# A thermometer that is warmed up. The visitor finds the first few values typed already.
WARMING = [8.6, 9.1, 10.7, 12.2, 13.9, 14.3, 15.8, 16.0, 17.5, 18.4, 19.6, 21.1, 23.7, 26.2, 28.9]
TEMPERATURES = [*WARMING, 30.3, 34.8, 37.0, 41.5, 45.4, 42.6, 39.8, 27.3, 20.5]
TYPED_ALREADY = 4


def packed(data: bytes) -> str:
    return base64.b64encode(gzip.compress(data, mtime=0)).decode()


def simulate(command: str, arguments: str, lines: list[str]) -> str:
    """Returns the packed VCD of the virtual board as it shows each line."""
    line = [command, "stream", *arguments.split(), "--fps", "10", "--sim", "--vcd", "-"]
    frames = "".join(f"{text}\n" for text in lines).encode()
    return packed(subprocess.run(line, input=frames, capture_output=True, check=True).stdout)


def ram_of(command: str, arguments: str, text: str) -> str:
    line = [command, "show", text, *arguments.split(), "--sim", "--json"]
    return str(json.loads(subprocess.check_output(line))["ram"])


def samples(command: str) -> list[dict[str, object]]:
    readings = [f"{value} {{celsius}}" for value in TEMPERATURES]
    thermometer = "--panel sonoff --chip ht1621"
    counting = ["123.453", "123.454", "123.455", "123.456 {battery=2}"]
    return [
        {
            "title": "A good bus",
            "name": "good.vcd",
            "data": simulate(command, "--panel pdc6x1", counting),
            "panel": "pdc6x1",
        },
        {
            # The page checks it as an HT1621 at 3 V, for which it is too fast.
            "title": "A faulty bus",
            "name": "too_fast.vcd",
            "data": simulate(command, "--panel pdc6x1 --chip tm1621 --vdd 5", counting),
            "panel": "pdc6x1",
        },
        {
            "title": "A product to learn",
            "name": "thermometer.vcd",
            "data": simulate(command, thermometer, readings),
            "panel": "",
            "shown": {ram_of(command, thermometer, text): text for text in readings},
            "typedAlready": TYPED_ALREADY,
        },
    ]


def read_script(name: str) -> str:
    return (WEB / "script" / f"{name}.js").read_text(encoding="utf-8")


def main(command: str, module: Path, output: Path) -> None:
    script = '\n"use strict";\n' + "\n".join(map(read_script, SCRIPTS))
    assets = {
        "module": packed(module.read_bytes()),
        "worker": read_script("worker"),
        "samples": samples(command),
    }
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    parts = {
        "script": script,
        "script_hash": f"sha256-{digest}",
        "assets": json.dumps(assets).replace("<", "\\u003c"),
        "style": "\n".join(style.read_text(encoding="utf-8") for style in STYLES),
        "version": subprocess.check_output([command, "--version"], text=True).split()[1],
    }
    template = (WEB / "page.html").read_text(encoding="utf-8")
    page = re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], template)
    output.write_bytes(page.encode())


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
