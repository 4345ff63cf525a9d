"""`geomgen size` for a duty of each kind, as a user would run it: in a new process, writing its design file."""

import statistics

from measuring import GEOMGEN, run

TARGET = 3.0  # s
RUNS = 3

DUTIES = (
    ("rope-coupling", "power=90 speed=1480 outer_bore=75 inner_bore=61"),
    ("rope-coupling", "torque=2500 speed=740 radial_misalignment=0.5 spacer=disc"),
    ("chordal-coupling", "torque=300 speed=740"),
    ("rope-roller-coupling", "torque=16 speed=740 radial_misalignment=2.5"),
    ("centrifugal-coupling", "torque=33 speed=1480"),
    ("wave-chain", "ratio=15 torque=900 speed=60"),
    ("correcting-disc", "chain=216B sprocket_teeth=8 chain_pull=1000"),
    ("strain-wave", "ratio=100 torque=80 speed=1480"),
    ("cycloidal", "ratio=29 torque=150 speed=1480"),
)


def main() -> None:
    print(f"Median of {RUNS} runs; the target is {TARGET:g} s")
    for kind, duty in DUTIES:
        command = [
            *GEOMGEN,
            "size",
            kind,
            *(f"--set={setting}" for setting in duty.split()),
            "-o",
            "sized.toml",
        ]
        seconds = statistics.median(run(*command).seconds for _ in range(RUNS))
        print(f"{seconds:5.2f} s  {'met   ' if seconds <= TARGET else 'MISSED'}  {kind} {duty}")


if __name__ == "__main__":
    main()
