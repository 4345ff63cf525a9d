"""A complete 29:1 cycloidal build, side by side with cycloidgen 8.0.0.

    python -m venv PEER && PEER/bin/pip install cycloidgen==8.0.0
    python benchmarks/cycloidal.py PEER

Each tool runs as a user would run it, in a new process, and writes all of its files.
"""

import argparse
import os
import statistics
import subprocess
from pathlib import Path

from geomgen.core.resources import TEMPLATES

from measuring import GEOMGEN, run

TARGET = 4.0


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("environment", type=Path, help="the virtual environment that holds cycloidgen")
    parser.add_argument("--runs", type=int, default=3, help="runs of each tool, taken in turn (default 3)")
    arguments = parser.parse_args()
    peer = arguments.environment.absolute() / "bin" / "cycloidgen"
    if not peer.exists():
        parser.error(f"{peer} does not exist. Install cycloidgen==8.0.0 in that environment.")
    version = subprocess.run([peer, "--version"], capture_output=True, text=True, check=True).stdout.strip()
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    commands = {
        "geomgen": [*GEOMGEN, "build", TEMPLATES / "starters" / "cycloidal.toml"],
        version: [peer, "--ratio", "29", "--out", "out"],
    }
    rounds = [[run(*command) for command in commands.values()] for _ in range(arguments.runs)]
    medians = []
    for name, runs in zip(commands, zip(*rounds, strict=True), strict=True):
        medians.append(statistics.median(each.seconds for each in runs))
        times = ", ".join(f"{each.seconds:.1f}" for each in runs)
        memory = max(each.megabytes for each in runs)
        print(
            f"{name:20} median {medians[-1]:5.1f} s ({times})  {memory:5.0f} MB  {len(runs[0].files)} files"
        )
    print(f"geomgen is {medians[1] / medians[0]:.1f} times as fast; the target is {TARGET:g}")


if __name__ == "__main__":
    main()
