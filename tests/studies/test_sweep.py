import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest

import geomgen
from geomgen import DesignError
from geomgen.studies.sweep import sweep
from tests.studies.commands import rows_of, run
from tests.support import PAPER_COUPLING, PLAIN_PUMP, failed, starter, starter_path

COUPLING = geomgen.RopeCoupling(**PAPER_COUPLING)


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    design = geomgen.RopeCoupling(**PLAIN_PUMP)
    return design, sweep(design, folder, mounting_angle="5:80:16", outer_pin_circle="15 cm:34 cm:5"), folder


def test_every_row_is_what_calculate_gives(swept):
    design, result, folder = swept
    rows = rows_of(folder / "sweep.csv")
    assert len(rows) == 80
    assert {(row["ok"], bool(row["error"])) for row in rows} == {
        ("true", False),
        ("false", False),
        ("false", True),
    }
    for row, at in zip(rows, np.ndindex(16, 5), strict=True):
        point = {key: float(row[key]) for key in result.grid}
        assert list(point.values()) == [5 + 5 * at[0], 150 + 47.5 * at[1]]
        try:
            sheet = geomgen.calculate(design.replace(**point))
        except DesignError as error:
            assert row["error"] == result.errors[at] == " ".join(error.faults)
            assert row["rope_tension"] == row["sleeve_gap_ok"] == ""
            assert math.isnan(result["rope_tension"][at]) and not result.ok[at]
            continue
        assert {name: float(row[name]) for name in sheet.values} == pytest.approx(sheet.values, rel=1e-11)
        assert {name: result[name][at] for name in sheet.values} == sheet.values
        assert {name[:-3] for name in row if name.endswith("_ok") and row[name] == "false"} == failed(sheet)
        assert (
            set(row["failed"].split())
            == failed(sheet)
            == {n for n, ok in result.checks.items() if not ok[at]}
        )
        assert (row["ok"] == "true") == sheet.ok == result.ok[at]


def test_the_columns_are_listed_with_their_units(swept):
    units = {row["column"]: row["unit"] for row in rows_of(swept[2] / "sweep-columns.csv")}
    assert list(units) == list(rows_of(swept[2] / "sweep.csv")[0])
    assert (units["mounting_angle"], units["rope_tension"]) == ("°", "N")


def test_the_green_share_of_the_map_is_the_share_that_passes(swept):
    _, result, folder = swept
    areas = {}
    for path in ElementTree.parse(folder / "sweep.svg").iterfind(".//{*}path[@fill]"):
        boxes = re.findall(r"M([\d.]+) ([\d.]+)H([\d.]+)V([\d.]+)", path.get("d"))
        areas[path.get("fill")] = sum(abs((c - a) * (d - b)) for a, b, c, d in np.array(boxes, float))
    assert areas["#5fb878"] / sum(areas.values()) == pytest.approx(result.ok.mean(), abs=0.005)


def test_the_least_tension_is_at_the_best_mounting_angle():
    result = sweep(COUPLING, mounting_angle=np.linspace(30, 50, 21))
    best = math.degrees(math.acos(110 / 145))
    assert result.grid["mounting_angle"][np.argmin(result["rope_tension"])] == round(best)
    assert result.files == ()


def test_defaults_follow_and_a_varied_power_replaces_the_torque():
    result = sweep(COUPLING, power=[10, 20], rope_diameter="3, 4")
    assert result["rope_tension"][1, 0] == pytest.approx(2 * result["rope_tension"][0, 0])
    assert result["pull_out_force"][0, 1] / result["pull_out_force"][0, 0] == pytest.approx(16 / 9, rel=1e-3)


@pytest.mark.parametrize(
    "source", [starter_path("gear-train"), starter("gear-train")], ids=["file", "design"]
)
def test_a_key_inside_a_table(source):
    assert sweep(source, **{"stages.slow.circular_teeth": "202,204"})["ratio"].tolist() == [-500, -250]


@pytest.mark.parametrize(
    "vary",
    [
        {"ropes": [8]},
        {"ropes": [8, 1, 6, 6]},
        {"rope": "6x7,6x19,wool"},
        {"hinged": "no,yes", "clamp": "hole,slot"},
        {"spacer": ["none", "disc"], "torque": "500:100:3"},
        {"name": ["$a", "<b>$"]},
    ],
    ids=str,
)
def test_odd_grids_are_drawn_too(tmp_path, vary):
    result = sweep(COUPLING.replace(name="$5 <& $6"), tmp_path, **vary)
    assert len(rows_of(tmp_path / "sweep.csv")) == result.ok.size
    picture = ElementTree.parse(tmp_path / "sweep.svg")
    assert f"{result.ok.sum()} of {result.ok.size} points pass" in "".join(picture.getroot().itertext())
    assert "nan" not in (tmp_path / "sweep.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        ({}, "one or two keys, not 0"),
        ({"ropes": [4], "torque": [4], "speed": [4]}, "one or two keys, not 3"),
        ({"ropes": [4], "Ropes": [5]}, "varied twice"),
        ({"sped": "4:8:3"}, "Did you mean speed"),
        ({"ropes": "4:8"}, "not FROM:TO:COUNT"),
        ({"torque": "100-300"}, "like 100:300:5"),
        ({"ropes": "4 to 8"}, "like 4:8:"),
        ({"ropes": 8}, "not several values"),
        ({"torque": "1:2:0.5"}, "not the step"),
        ({"torque": "1:2 kNm:5"}, "unit at both ends"),
        ({"torque": "1:1e999:5"}, "Use smaller numbers"),
        ({"torque": "12,7"}, "may be decimal"),
        ({"clamp": "1:2:2"}, "has no range"),
        ({"torque": "1:2:1e9"}, "limit of 100,000"),
        ({"torque": "1:2:400", "speed": "1:2:400"}, "160,000 points is past the limit"),
    ],
    ids=str,
)
def test_an_unusable_grid_is_refused_with_its_cause(vary, cause):
    with pytest.raises(DesignError, match=cause):
        sweep(COUPLING, **vary)


def test_a_file_of_the_users_is_not_replaced(tmp_path):
    (tmp_path / "sweep.csv").write_text("mine")
    with pytest.raises(geomgen.GeomgenError, match="in the way"):
        sweep(COUPLING, tmp_path, ropes=[6, 8])
    assert (tmp_path / "sweep.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("setting", "status", "said"),
    [
        ("power=40", 0, "Points: 3 pass"),
        ("torque=5 kNm", 1, "pull_out fails at 3"),
        ("sped=1", 2, "mean speed"),
    ],
)
def test_the_command(tmp_path, setting, status, said):
    done = run(
        "sweep", starter_path("rope-coupling"), "--vary", "ropes=4:6:3", "--set", setting, cwd=tmp_path
    )
    assert (done.returncode, said in done.stdout + done.stderr) == (status, True)
    assert (tmp_path / "outputs" / "rope-coupling" / "sweep.csv").exists() == (status < 2)
