"""What many tests need."""

import subprocess
import sys
import tomllib
from collections import defaultdict
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np

import geomgen
from geomgen.core.resources import TEMPLATES
from geomgen.core.reuse import current_store
from geomgen.mechanisms.registry import KINDS
from geomgen.pipeline.jobs import model_of

ROOT = Path(__file__).parent.parent

# The coupling of the paper's example, at the torque that gives a rope tension of 1000 N.
PAPER_COUPLING = {
    "torque": 422.41,
    "outer_pin_circle": 145,
    "inner_pin_circle": 110,
    "ropes": 8,
    "mounting_angle": 27,
    "rope_diameter": 4,
    "sleeve_diameter": 24,
}

# The pump's coupling with one set of ropes, to which a test can add any option.
PLAIN_PUMP = {
    "name": "Pump coupling",
    "torque": 580,
    "outer_bore": 75,
    "inner_bore": 61,
    "outer_pin_circle": 270,
    "inner_pin_circle": 160,
    "ropes": 6,
    "mounting_angle": 37,
    "sleeve_diameter": 32,
    "rope_diameter": 6,
    "rope_grade": 1960,
}


def starter_path(kind):
    return TEMPLATES / "starters" / f"{kind}.toml"


def starter(kind, **changes):
    keys = tomllib.loads(KINDS[kind].starter)
    return KINDS[keys.pop("kind")].design_class(**keys).replace(**changes)


def model(design):
    """Where work is shared, like parts have one solid and one mesh. So other tests get a model of their own."""
    return _model(design, current_store() is None)


@cache
def _model(design, alone):
    return model_of(geomgen.calculate(design))


def failed(sheet):
    return {check.id for check in sheet.checks if not check.ok}


def run(*arguments, cwd=None, timeout=600):
    """The command line, in a process of its own."""
    command = [sys.executable, "-m", "geomgen", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", timeout=timeout)


def read_step(path):
    """The placed solids of a STEP assembly, by instance name, as CadQuery's own reader finds them."""
    from cadquery import Assembly

    return {child.name: child.obj.moved(child.loc) for child in Assembly.importStep(str(path)).children}


def placed_solids(machine, at=0.0):
    """A model's placed solids, by instance name."""
    from geomgen.export.assembly import instance_solid
    from geomgen.solids.shapes import placed

    pairs = zip(machine.instances, machine.placements(at), strict=True)
    return {instance.name: placed(instance_solid(instance, at), matrix) for instance, matrix in pairs}


def rough_box(solid):
    """It holds the solid. The least such box takes the kernel seconds where there are many splines."""
    from OCP.Bnd import Bnd_Box
    from OCP.BRepBndLib import BRepBndLib

    BRepBndLib.Add_s(solid.wrapped, box := Bnd_Box(), False)
    return box


def exact_overlaps(solids, wanted=lambda a, b: True, least_volume=1e-3):
    """Volumes of the kernel's booleans, for the wanted pairs of names whose boxes meet."""
    rough, least = cache(lambda name: rough_box(solids[name])), cache(lambda name: solids[name].BoundingBox())

    def meet(a, b):
        if rough(a).IsOut(rough(b)):
            return False
        low = np.max([[box.xmin, box.ymin, box.zmin] for box in (least(a), least(b))], axis=0)
        high = np.min([[box.xmax, box.ymax, box.zmax] for box in (least(a), least(b))], axis=0)
        return (high - low > 1e-4).all()

    pairs = [(a, b) for a, b in combinations(solids, 2) if (wanted(a, b) or wanted(b, a)) and meet(a, b)]
    volumes = {(a, b): solids[a].intersect(solids[b]).Volume() for a, b in pairs}
    return {pair: volume for pair, volume in volumes.items() if volume > least_volume}


def loose_instances(machine, findings, play=0.3):
    """The instances that no chain of contacts, or of declared contacts within `play` mm, ties to the rest."""
    declared = [(contact.first, contact.second) for contact in machine.contacts]
    gaps = {frozenset((pair.a, pair.b)): pair.gap for pair in findings.pairs}
    neighbours = defaultdict(set)
    for pair, gap in gaps.items():
        a, b = pair
        meant = any((a in one and b in other) or (b in one and a in other) for one, other in declared)
        if gap <= (play if meant else findings.tolerance):
            neighbours[a].add(b)
            neighbours[b].add(a)
    reached, front = set(), {machine.instances[0].name}
    while front:
        reached |= front
        front = set().union(*(neighbours[name] for name in front)) - reached
    return {instance.name for instance in machine.instances} - reached


def sources_of(design, title):
    """Of the report's steps that have this title."""
    sections = geomgen.calculate(design)._working.sections
    return {step.source for section in sections for step in section.steps if step.title == title}
