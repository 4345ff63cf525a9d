"""Seeded random designs across each kind's whole range, each in a process of its own with a time limit.

    python -m tests.sturdiness [KIND ...] [--calcs 200] [--builds 30] [--first 0] [--log FILE]

A design must end in a clear refusal, or in valid solids whose verdict agrees with the sheet. The command line builds
one design at a time, and must take no more than 120 s and 2 GB, with all of its processes. It needs Linux.

With --log, each build's line is added to a file. A later run leaves out the builds that ended there without a fault.
"""

import argparse
import json
import multiprocessing
import os
import random
import re
import signal
import subprocess
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from contextlib import suppress
from importlib import import_module
from itertools import chain
from multiprocessing.connection import wait
from pathlib import Path

import geomgen
from benchmarks.measuring import GEOMGEN, megabytes
from geomgen.core.design import filled_keys
from geomgen.mechanisms.registry import KINDS
from geomgen.pipeline import outputs
from geomgen.pipeline.jobs import refuse_endless
from geomgen.pipeline.results import results_json

# The kinds of which the test suite builds a random design whole.
BUILT_IN_TESTS = ("rope-coupling", "wave-chain", "correcting-disc")
MOST_SECONDS, MOST_MEGABYTES = 120, 2000
# A job is ended after this long. A build gets more than its limit, so that its fault says how slow it is.
TIME_OUTS = {"calc": 30, "build": 5 * MOST_SECONDS}


def random_keys(kind, seed):
    return import_module(f"tests.random_designs.{kind.replace('-', '_')}").random_keys(random.Random(seed))


def calculated(kind, seed):
    """ "passes", "fails" or "refused". Anything else raises."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        try:
            sheet = geomgen.calculate(KINDS[kind].design_class(**random_keys(kind, seed)))
        except geomgen.DesignError as error:
            assert all(len(fault) > 20 and "nan" not in fault.split() for fault in error.faults), error
            return "refused"
    json.loads(results_json(sheet.design, sheet))
    again = geomgen.calculate(type(sheet.design)(**filled_keys(sheet.design)))
    assert again.values == sheet.values, "the filled-in design is another machine"
    return "passes" if sheet.ok else "fails"


def built(kind, seed):
    """In this process, so that a test can use its store."""
    models, model_of = [], outputs.model_of
    outputs.model_of = lambda sheet: models.append(model_of(sheet)) or models[-1]
    try:
        with tempfile.TemporaryDirectory() as folder:
            geomgen.build(KINDS[kind].design_class(**random_keys(kind, seed)), folder)
            return inspected(Path(folder), models[0] if models else None)
    finally:
        outputs.model_of = model_of


def built_by_command(kind, seed, patience=1):
    """The ending, and after it what the command took. The inspection of its files is not counted."""
    with tempfile.TemporaryDirectory() as scratch:
        file, folder, errors = (Path(scratch, name) for name in ("design.json", "out", "errors"))
        file.write_text(json.dumps({"kind": kind, **random_keys(kind, seed)}), encoding="utf-8")
        start, busy, peak = time.monotonic(), sum(os.times()[2:4]), 0.0
        with errors.open("wb") as stream:
            command = [*GEOMGEN, "build", file, "-o", folder]
            process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=stream)
        while process.poll() is None:
            peak = max(peak, megabytes(process.pid))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.7)
        seconds, busy = time.monotonic() - start, sum(os.times()[2:4]) - busy
        cost = f"({seconds:.0f} s, {busy:.0f} processor s, {peak:.0f} MB)"
        said = " ".join(errors.read_text(encoding="utf-8").split())
        if seconds > patience * MOST_SECONDS or peak > MOST_MEGABYTES:
            return f"FAULT too large {cost}"
        if not (folder / "results.json").exists():
            # The command has one status for every error, so a refusal is asked for again.
            try:
                refuse_endless(geomgen.load(file))
                outputs.model_of(geomgen.calculate(file))
            except geomgen.DesignError:
                return f"refused {cost} {said}"
            return f"FAULT status {process.returncode} {cost} {said}"
        model = outputs.model_of(geomgen.calculate(file)) if KINDS[kind].has("model") else None
        return f"{inspected(folder, model)} {cost}"


def inspected(folder, model):
    """ "passes" or "fails", for a build that is sound. Any other raises."""
    from tests.drawings.inspection import faults_in

    results = json.loads((folder / "results.json").read_bytes())
    assert all((folder / name).stat().st_size for name in results["files"])
    assert (faults := faults_in(folder)) == [], faults
    for part in model.parts if model else ():
        from geomgen.solids.meshing import part_mesh

        assert part.shape.isValid() and part.shape.Solids(), f"{part.name} is not a valid solid"
        assert part_mesh(part, 0.01).is_closed, f"{part.name} is not watertight"
    if found := results["interference"]:
        assert not found["undecided"], found["undecided"]
        # A layout's sheet says nothing of where its members stand, so only clashes in one mechanism count.
        mechanisms = [member for member in model.members or [model] if not member.foreign]
        members = [{each.name for each in member.instances} for member in mechanisms]
        clashes = [
            pair
            for pair in found["pairs"]
            if not pair["ok"] and any({pair["a"], pair["b"]} <= names for names in members)
        ]
        sheet_passes = all(check["ok"] for check in results["checks"])
        assert not (clashes and sheet_passes), f"the sheet passes, but {clashes[0]}"
    return "passes" if results["ok"] else "fails"


def seeds_to_build(kind, count, first=0):
    """Those that the calculation does not refuse, since a refusal would try nothing more."""
    seeds = (seed for seed in range(first, first + 50 * count) if _is_possible(kind, seed))
    return [seed for _, seed in zip(range(count), seeds, strict=False)]


def _is_possible(kind, seed):
    try:
        return calculated(kind, seed) != "refused"
    except Exception:
        return False


def _serve(job, patience, pipe):
    os.setpgrp()
    stage, kind, seed = job
    try:
        pipe.send(calculated(kind, seed) if stage == "calc" else built_by_command(kind, seed, patience))
    except Exception:
        pipe.send("FAULT " + "".join(traceback.format_exc(-3)))


def isolated(jobs, workers, patience):
    """Each job (stage, kind, seed) with its ending, as they finish."""
    context, waiting, running = multiprocessing.get_context("fork"), list(jobs), {}
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                job, (ours, theirs) = waiting.pop(0), context.Pipe(False)
                process = context.Process(target=_serve, args=(job, patience, theirs))
                process.start()
                theirs.close()
                running[ours] = job, process, time.monotonic()
            ready = wait(list(running), 2.0)
            for pipe, (job, _, start) in list(running.items()):
                if pipe in ready or time.monotonic() - start > patience * TIME_OUTS[job[0]]:
                    try:
                        ending = pipe.recv() if pipe in ready else "FAULT out of time"
                    except EOFError:
                        ending = "FAULT the process died"
                    _end(running.pop(pipe)[1])
                    yield job, ending
    finally:
        for _, process, _ in running.values():
            _end(process)


def _end(process):
    """With the workers that it forked."""
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.join()


def logged(log):
    """The last ending of each build in a log, but for the faults, which are tried again."""
    text = log.read_text(encoding="utf-8") if log and log.exists() else ""
    lines = re.findall(r"^build (\S+) (\d+): (.*)", text, re.MULTILINE)
    endings = {("build", kind, int(seed)): ending for kind, seed, ending in lines}
    return {job: ending for job, ending in endings.items() if not ending.startswith("FAULT")}


def summary(endings):
    counts = Counter(f"{job[0]} {ending.split()[0]}" for job, ending in endings.items())
    parts = [", ".join(f"{name} {count}" for name, count in sorted(counts.items()))]
    for word, unit, pattern in (("slowest", "s", r"\((\d+) s,"), ("largest", "MB", r"(\d+) MB\)")):
        figures = [
            (int(found[1]), job[2]) for job, text in endings.items() if (found := re.search(pattern, text))
        ]
        if figures:
            parts.append(f"{word} {max(figures)[0]} {unit} (seed {max(figures)[1]})")
    return "; ".join(parts)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("kinds", nargs="*", default=list(KINDS))
    parser.add_argument("--calcs", type=int, default=200)
    parser.add_argument("--builds", type=int, default=30)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=1, help="how many builds run at once")
    parser.add_argument(
        "--patience", type=float, default=1, help="times the time limits, for a busy computer"
    )
    parser.add_argument("--log", type=Path, help="a file that keeps the builds' lines, to go on from")
    parser.add_argument("--seeds", type=int, nargs="+", help="build these seeds alone")
    options = parser.parse_args()
    if options.builds:
        # Imported once here, and not for every inspection.
        import_module("cadquery")
        import_module("tests.drawings.inspection")
    faults, done = 0, logged(options.log)
    for kind in options.kinds:
        geomgen.calculate(Path(__file__).parent.parent / "templates" / "starters" / f"{kind}.toml")
        calcs = [("calc", kind, options.first + number) for number in range(options.calcs)]
        seeds = options.seeds or seeds_to_build(kind, options.builds, options.first)
        builds = [("build", kind, seed) for seed in seeds]
        endings = {job: done[job] for job in builds if job in done}
        for job, ending in chain(
            isolated(calcs, os.cpu_count(), options.patience),
            isolated([job for job in builds if job not in done], options.jobs, options.patience),
        ):
            endings[job], line = ending, f"{job[0]} {kind} {job[2]}: {ending.strip()}"
            if ending.startswith("FAULT"):
                faults += 1
                line += f"\n  {random_keys(kind, job[2])}"
            elif job[0] == "calc":
                continue
            print(line, flush=True)
            if options.log:
                with options.log.open("a", encoding="utf-8") as log:
                    print(line, file=log)
        print(f"{kind}: {summary(endings)}", flush=True)
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
