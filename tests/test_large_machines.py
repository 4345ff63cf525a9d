"""What keeps a large machine's build within its time and memory, and the refusal of one that is too large."""

import gc
import re
import weakref
from itertools import product

import numpy as np
import pytest

import geomgen
from geomgen.core.design import machine_of
from geomgen.core.limits import MAX_POSES
from geomgen.core.mesh import Mesh
from geomgen.core.model import Instance, Model, Part
from geomgen.core.transforms import about_x, pose
from geomgen.export import groups
from geomgen.interference import placements
from geomgen.mechanisms.correctors.polygon_corrector.motion import motion_of
from geomgen.mechanisms.couplings.common.straight_ropes.motion import freewheeling, running
from geomgen.mechanisms.reducers.common.wave.motion import motion as wave_motion
from geomgen.mechanisms.reducers.planetary.design import FEWEST_TEETH, MOST_TEETH
from geomgen.mechanisms.reducers.planetary.motion import motion as planetary_motion
from geomgen.mechanisms.reducers.planetary.teeth import Counts
from geomgen.mechanisms.registry import KINDS, Kind
from geomgen.pipeline import schedules
from geomgen.pipeline.folder import OutputFolder
from geomgen.pipeline.jobs import model_of, refuse_endless
from tests.support import starter_path


@pytest.fixture
def no_solids(monkeypatch):
    monkeypatch.setattr(Kind, "build_model", lambda *_: pytest.fail("solids were made"))


def long_propulsor(travel=7500):
    return geomgen.WaveBelt(
        fixed_diameter=120, generator_roller_diameter=26, carrier_radius=53, layout="propulsor", travel=travel
    )


def test_a_motion_too_long_to_check_is_refused_before_any_solid_is_made(no_solids, tmp_path):
    design = long_propulsor()
    assert geomgen.calculate(design).values
    for job in (lambda: geomgen.build(design, tmp_path / "out"), lambda: geomgen.check(design)):
        with pytest.raises(
            geomgen.DesignError, match=r"limit of 60,000\. Use a shorter travel, of at most \d+ % "
        ):
            job()
    assert not list(tmp_path.iterdir())


def test_the_travel_that_a_refusal_names_is_within_the_limit():
    with pytest.raises(geomgen.DesignError) as refusal:
        refuse_endless(long_propulsor())
    percent = int(re.search(r"(\d+) %", str(refusal.value))[1])
    refuse_endless(long_propulsor(75 * percent))
    with pytest.raises(geomgen.DesignError):
        refuse_endless(long_propulsor(75 * (percent + 3)))


@pytest.mark.parametrize("kind", KINDS)
def test_no_starter_is_refused(kind, no_solids):
    assert refuse_endless(geomgen.load(starter_path(kind))) is None


# For each kind that is not asked for its motion before its solids are made: the motions that it may have.
SHORT_MOTIONS = {
    "rope-coupling": lambda _, machine: rope_motions(machine.coupling),
    "chordal-coupling": lambda _, machine: rope_motions(machine.coupling),
    "rope-roller-coupling": lambda module, machine: [module.coupling_motion(machine.coupling)],
    "centrifugal-coupling": lambda module, machine: [
        module.coupling_motion(machine.coupling, 1, module.Misalignment(0, 0, 0))
    ],
    "reciprocating-belt": lambda module, machine: [module.Running(machine).motion],
    "strain-wave": lambda _, machine: [wave_motion(machine.casing.gear)],
    "friction-wave": lambda _, machine: [wave_motion(machine.casing.gear)],
    "cycloidal": lambda module, machine: [module.motion(machine.sizes, ring) for ring in (False, True)],
    "planetary": lambda module, machine: [module.motion(machine.counts, 3, 1.0, machine.design.output)],
}


def rope_motions(coupling):
    return [running(coupling), freewheeling(coupling, True)]


def steps_of(motion):
    return motion.span / motion.step


@pytest.mark.parametrize("name", [kind.name for kind in KINDS.values() if kind.family and kind.has("model")])
def test_a_kind_is_either_asked_for_its_motion_or_has_a_short_one(name):
    kind = KINDS[name]
    assert kind.long_motion == hasattr(kind.module("motion"), "motion_of") == (name not in SHORT_MOTIONS)
    if not kind.long_motion:
        # These repeat within a turn of the input, in steps that no size can make much shorter.
        motions = SHORT_MOTIONS[name](kind.module("motion"), machine_of(geomgen.load(starter_path(name))))
        assert all(motion.span <= 360 and steps_of(motion) <= 360 for motion in motions)


@pytest.mark.parametrize("output", ["carrier", "ring"])
def test_no_tooth_counts_make_a_planetary_motion_long(output):
    """Its repeat and its step are the only ones of those kinds that do not keep in proportion."""
    for sun, first, second in product((FEWEST_TEETH, MOST_TEETH), repeat=3):
        counts = Counts(sun, first, second, sun + first + second)
        assert steps_of(planetary_motion(counts, 1, 1.0, output)) < MAX_POSES / 50


def test_a_layout_names_the_item_whose_motion_is_too_long(no_solids):
    layout = geomgen.Layout(place=[{"design": long_propulsor(), "name": "lift"}])
    with pytest.raises(geomgen.DesignError, match=r"^lift: The motion repeats only after"):
        geomgen.check(layout)


def test_the_limit_is_lower_for_many_moving_bodies(no_solids):
    design = geomgen.CorrectingDisc(chain="16B", sprocket_teeth=19, pinion_teeth=19, module=28)
    with pytest.raises(geomgen.DesignError, match=r"moving bodies\. Use an even number of sprocket teeth"):
        geomgen.check(design)


@pytest.mark.parametrize("side_links", [5, 6])
def test_a_long_drive_chain_repeats_when_a_cranked_conveyor_chain_has_gone_round(side_links):
    keys = {"sprocket_teeth": 5, "side_links": side_links, "center_distance": 4000, "pinion_teeth": 19}
    machine = machine_of(geomgen.load(starter_path("polygon-corrector"), **keys))
    motion = motion_of(machine)
    assert machine.loop.links % 2 and motion.span < motion.cycle / 2
    now, then = motion.poses(7.0), motion.poses(7.0 + motion.span)
    assert all(np.allclose(now[body], then[body], atol=1e-6) for body in now if body.startswith("link"))
    inner_now, inner_then = (
        np.array([each[f"drive_link_{i}"][:2, 3] @ (1, 1j) for i in range(0, machine.drive.loop.links, 2)])
        for each in (now, then)
    )
    assert np.abs(inner_now[:, None] - inner_then).min(axis=1).max() < 1e-4


def test_a_packed_table_gives_back_every_placement(monkeypatch):
    def at(angle):
        return np.array([pose(5), pose(angle, turn=angle), about_x(max(angle - 20, 0))])

    monkeypatch.setattr(placements, "_MOST_WHOLE", 12)
    angles = np.arange(30.0)
    table = placements.placements_table(at, 3, angles)
    assert not isinstance(table, np.ndarray)
    assert np.array_equal([table[index] for index in range(3)], np.stack([*map(at, angles)], axis=1))


def test_an_stl_that_is_made_while_it_is_written_is_the_same(monkeypatch, tmp_path):
    corners, faces = (
        np.vstack([np.zeros(3), np.eye(3)]),
        np.array([[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]),
    )
    part = Part("wedge", Mesh(corners, faces), None)
    model = Model("row", tuple(Instance(f"wedge_{i}", part, placement=pose(2 * i)) for i in range(3)))
    whole = groups.mesh_files(model, 0)["assembly.stl"]
    monkeypatch.setattr(groups, "_MOST_HELD_FACES", 10)
    files = groups.mesh_files(model, 0)
    assert not isinstance(files["assembly.stl"], bytes)
    OutputFolder(tmp_path).write(files)
    assert (tmp_path / "assembly.stl").read_bytes() == whole and len(whole) == 84 + 12 * 50


def test_the_step_files_of_a_large_machine_are_made_without_a_worker(monkeypatch, tmp_path):
    made_here = []
    monkeypatch.setattr(schedules, "_LARGE_SOLIDS", 0)
    monkeypatch.setattr(schedules, "_step_files", lambda *_: made_here.append("step") or {"a.step": b"solid"})
    result = geomgen.build(starter_path("centrifugal-coupling"), tmp_path, only="step")
    assert result.ok and made_here == ["step"] and "a.step" in result.files


def test_the_made_parts_of_a_model_are_freed_with_it():
    """Their solids and meshes would stay in the editor's worker, outside the limit of its store."""
    model = model_of(geomgen.calculate(starter_path("cycloidal")))
    parts = {part.name: weakref.ref(part) for part in model.parts if part.name in ("disc", "ring_housing")}
    assert len(parts) == 2 and any(each.name == "length" for each in parts["disc"]().features)
    del model
    gc.collect()
    assert [name for name, part in parts.items() if part()] == []
