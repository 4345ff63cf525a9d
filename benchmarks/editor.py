"""The editor, from a change of one key to its numbers, its model and its verdict.

It starts `geomgen edit` and speaks to it as the page does. Each change is made on top of the one before, so none
repeats a design that the worker has seen. Each figure is the median of `--runs`, each with a new editor. Name kinds to
measure only those.

With `--picture`, Chromium shows the page, and the time until the graphics card has the model is given too.
`--picture null` leaves out the card's own work. `--picture swiftshader` does that work in software, on the same cores.
"""

import argparse
import shutil
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from typing import Any

from measuring import megabytes, processor_seconds

sys.path.append(str(Path(__file__).parent.parent))

from geomgen.mechanisms.registry import KINDS
from tests.editor.running import Running, running

TARGETS = {"numbers": 0.25, "model": 1.5, "verdict": 3.0}  # s

# The last change of each starter leaves its geometry as it is.
CHANGES = {
    "wave-chain": {
        "driven_teeth": 34,
        "generator_roller_diameter": 85,
        "fixed_teeth": 32,
        "bearing_life": 9900,
    },
    "correcting-disc": {"pinion_teeth": 26, "module": 2.5, "sprocket_teeth": 7, "speed": 175},
    "rope-coupling": {"outer_pin_circle": 184, "mounting_angle": 52, "rope_diameter": 6, "load_inertia": 0.6},
}

# Notes the time at which the viewer last finished drawing a new scene.
_WATCH = """async () => {
  const { Viewer } = await import(new URL("viewer.js", location.href));
  const setScene = Viewer.prototype.setScene;
  Viewer.prototype.setScene = async function (...given) {
    await setScene.apply(this, given);
    do await new Promise(requestAnimationFrame); while (this.root.dataset.state !== "drawn");
    window.drawnAt = Date.now() / 1000;
  };
}"""


def awaited(events: Iterator[tuple[str, Any]], revision: int) -> tuple[dict[str, float], dict[str, Any]]:
    """When each result of a revision came, and the verdict."""
    times = {}
    for topic, data in events:
        if data.get("revision") == revision:
            times.setdefault(topic, time.time())
            if topic == "failure" or (topic == "numbers" and data["faults"]):
                sys.exit(f"The change gave no model: {data.get('message') or data['faults']}")
            if topic == "verdict":
                return times, data
    sys.exit("The editor stopped.")


def opened_page(stack: ExitStack, address: str, graphics: str) -> Any:
    from playwright.sync_api import sync_playwright

    flags = ["--disable-background-networking", f"--use-angle={graphics}", "--enable-unsafe-swiftshader"]
    chromium = stack.enter_context(sync_playwright()).chromium
    page = chromium.launch(executable_path=shutil.which("chromium"), args=flags).new_page()
    page.goto(address)
    page.evaluate(_WATCH)
    return page


def measure(editor: Running, kind: str, page: Any) -> Iterator[tuple[str, dict[str, float]]]:
    """Each change, with its seconds."""
    events = editor.events()
    _, before = awaited(events, editor.open(f"{kind}.toml", KINDS[kind].starter))
    for key, value in CHANGES[kind].items():
        start, used = time.time(), processor_seconds(editor.process.pid)
        times, verdict = awaited(events, editor.edit(**{key: value}))
        changed = verdict["key"] != before["key"]
        seconds = {topic: times[topic] - start for topic in TARGETS}
        seconds["CPU"] = processor_seconds(editor.process.pid) - used
        if page and changed:
            page.wait_for_function("start => window.drawnAt > start", arg=start, polling=100)
            seconds["picture"] = page.evaluate("() => window.drawnAt") - start
        remark = ("clear" if verdict["ok"] else "collides") + ", same geometry" * (not changed)
        yield f"{kind}: {key} = {value} ({remark})", seconds
        before = verdict


def cell(topic: str, seconds: list[float]) -> str:
    missed = median(seconds) > TARGETS.get(topic, float("inf"))
    return f"{median(seconds):6.2f}{' !'[missed]} ({min(seconds):.2f} to {max(seconds):.2f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=list(CHANGES))
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--picture", choices=("null", "swiftshader"))
    options = parser.parse_args()
    runs: dict[str, list[dict[str, float]]] = defaultdict(list)
    for _ in range(options.runs):
        with tempfile.TemporaryDirectory() as folder, running(Path(folder)) as editor, ExitStack() as stack:
            page = opened_page(stack, editor.address, options.picture) if options.picture else None
            for kind in options.kinds:
                for change, seconds in measure(editor, kind, page):
                    runs[change].append(seconds)
            memory = megabytes(editor.process.pid)
    print("Seconds. ! is past the target:", ", ".join(f"{topic} {most:g}" for topic, most in TARGETS.items()))
    for change, each in runs.items():
        print(change)
        print(*(f"  {topic} {cell(topic, [run[topic] for run in each])}" for topic in each[0]))
    print(f"The server and its worker take {memory:.0f} MB.")


if __name__ == "__main__":
    main()
