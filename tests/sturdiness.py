"""Seeded random designs across each kind's whole range, each in a process of its own with a time limit.

    python -m tests.sturdiness [KIND ...] [--calcs 200] [--builds 30] [--first 0] [--each]

A design must end in a clear refusal, or in valid solids whose verdict agrees with the sheet. It needs Linux.
"""

import argparse
import json
import multiprocessing
import os
import random
import signal
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import wait
from pathlib import Path

import geomgen
from benchmarks.measuring import megabytes
from geomgen.core.design import filled_keys
from geomgen.mechanisms.registry import KINDS
from geomgen.pipeline import outputs
from geomgen.pipeline.results import results_json

# The kinds of which the test suite builds a random design whole.
BUILT_IN_TESTS = ("rope-coupling", "wave-chain", "correcting-disc")
SECONDS = {"calc": 30, "build": 900}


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
    from tests.drawings.inspection import faults_in

    models, model_of = [], outputs.model_of
    outputs.model_of = lambda sheet: models.append(model_of(sheet)) or models[-1]
    try:
        with tempfile.TemporaryDirectory() as folder:
            result = geomgen.build(KINDS[kind].design_class(**random_keys(kind, seed)), folder)
            assert all(Path(folder, name).stat().st_size for name in result.files)
            assert (faults := faults_in(Path(folder))) == [], faults
    except geomgen.DesignError as error:
        return f"refused {error}"
    finally:
        outputs.model_of = model_of
    for part in models[0].parts if models else ():
        from geomgen.solids.meshing import part_mesh

        assert part.shape.isValid() and part.shape.Solids(), f"{part.name} is not a valid solid"
        assert part_mesh(part, 0.01).is_closed, f"{part.name} is not watertight"
    if result.findings:
        assert not result.findings.undecided, result.findings.undecided
        # A layout's sheet says nothing of where its members stand, so only clashes in one mechanism count.
        mechanisms = [member for member in models[0].members or models if not member.foreign]
        members = [{each.name for each in member.instances} for member in mechanisms]
        clashes = [
            pair
            for pair in result.findings.pairs
            if not pair.ok and any({pair.a, pair.b} <= names for names in members)
        ]
        assert not (clashes and result.sheet.ok), f"the sheet passes, but {clashes[0]}"
    return "passes" if result.ok else "fails"


def seeds_to_build(kind, count, first=0):
    """Those that the calculation does not refuse, since a refusal would try nothing more."""
    seeds = (seed for seed in range(first, first + 50 * count) if _is_possible(kind, seed))
    return [seed for _, seed in zip(range(count), seeds, strict=False)]


def _is_possible(kind, seed):
    try:
        return calculated(kind, seed) != "refused"
    except Exception:
        return False


def _serve(job, pipe):
    os.setpgrp()
    try:
        pipe.send({"calc": calculated, "build": built}[job[0]](*job[1:]))
    except Exception:
        pipe.send("FAULT " + "".join(traceback.format_exc(-3)))


def isolated(jobs, workers, patience):
    """Each job (stage, kind, seed) with its ending, its seconds and its peak megabytes, as they finish."""
    context, waiting, running, peaks = multiprocessing.get_context("fork"), list(jobs), {}, Counter()
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                job, (ours, theirs) = waiting.pop(0), context.Pipe(False)
                process = context.Process(target=_serve, args=(job, theirs))
                process.start()
                theirs.close()
                running[ours] = job, process, time.monotonic()
            ready = wait(list(running), 2.0)
            for pipe, (job, process, start) in list(running.items()):
                seconds = time.monotonic() - start
                peaks[job] = max(peaks[job], megabytes(process.pid))
                if pipe in ready or seconds > patience * SECONDS[job[0]]:
                    try:
                        ending = pipe.recv() if pipe in ready else "FAULT out of time"
                    except EOFError:
                        ending = "FAULT the process died"
                    _end(running.pop(pipe)[1])
                    yield job, ending, seconds, peaks[job]
    finally:
        for _, process, _ in running.values():
            _end(process)


def _end(process):
    """With the workers that it forked."""
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.join()


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("kinds", nargs="*", default=list(KINDS))
    parser.add_argument("--calcs", type=int, default=200)
    parser.add_argument("--builds", type=int, default=30)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--patience", type=float, default=1, help="times the limits, for a busy computer")
    parser.add_argument("--each", action="store_true", help="print a line for each build")
    parser.add_argument("--seeds", type=int, nargs="+", help="build these seeds alone")
    options = parser.parse_args()
    if options.builds:
        # Imported once here, and not in every process.
        for module in (
            "cadquery",
            "ezdxf",
            "geomgen.interference",
            "geomgen.report.files",
            "geomgen.report.figures",
        ):
            import_module(module)
    faults = 0
    for kind in options.kinds:
        geomgen.calculate(Path(__file__).parent.parent / "templates" / "starters" / f"{kind}.toml")
        jobs = [("calc", kind, options.first + number) for number in range(options.calcs)]
        seeds = options.seeds or seeds_to_build(kind, options.builds, options.first)
        jobs += [("build", kind, seed) for seed in seeds]
        counts, slowest, largest = Counter(), (0.0, 0), (0.0, 0)
        for job, ending, seconds, memory in isolated(jobs, options.jobs, options.patience):
            counts[f"{job[0]} {ending.split()[0]}"] += 1
            slowest, largest = max(slowest, (seconds, job[2])), max(largest, (memory, job[2]))
            if ending.startswith("FAULT"):
                faults += 1
                print(*job, random_keys(*job[1:]), "\n ", ending.strip(), flush=True)
            elif options.each and job[0] == "build":
                print(*job, f"{seconds:.0f} s, {memory:.0f} MB:", ending, flush=True)
        endings = ", ".join(f"{name} {count}" for name, count in sorted(counts.items()))
        extremes = "slowest {:.0f} s (seed {}), largest {:.0f} MB (seed {})".format(*slowest, *largest)
        print(f"{kind}: {endings}; {extremes}", flush=True)
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
