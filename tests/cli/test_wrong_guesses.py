"""A wrong guess at the command line leads to the right thing, and the duty is shown as it was read."""

import signal
import zipfile
from pathlib import Path
from shlex import split

import openpyxl
import pytest
from typer.testing import CliRunner

from geomgen import GeomgenError
from geomgen.cli.app import app
from geomgen.core.kernel import needs_kernel
from geomgen.mechanisms.registry import KINDS
from tests.support import starter_path

REDUCER = 'kind = "cycloidal"\nratio = 23\npin_circle = 140\ntorque = 50\n'


@pytest.fixture
def invoke(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = "kind,ratio,pin_circle,Customer\n" + "cycloidal,23,140,Acme\n" * 30
    files = {
        "mixer.toml": REDUCER,
        "fan.toml.txt": REDUCER,
        "curly.toml": REDUCER.replace('"cycloidal"', "“cycloidal”"),
        "rich.toml": "{\\rtf1\\ansi kind = 1}",
        "rows.csv": rows,
        "rows.txt": rows.replace(",", "\t"),
        "motor.step": "ISO-10303-21;\nHEADER;",
    }
    for name, text in files.items():
        Path(name).write_text(text, encoding="utf-8")
    openpyxl.Workbook().save("rows.xlsx")
    with zipfile.ZipFile("rows.ods", "w") as archive:
        archive.writestr("content.xml", "")
    return lambda line: CliRunner().invoke(app, split(line), catch_exceptions=False)


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("calc rows.xlsx", "geomgen table rows.xlsx"),
        ("build rows.csv", "geomgen table rows.csv"),
        ("calc rows.txt", "geomgen table rows.txt"),
        ("calc motor.step", "geomgen inspect motor.step"),
        ("calc rich.toml", "Make Plain Text"),
        ("calc fan.toml", "There is fan.toml.txt"),
        ("calc mixer", "Did you mean mixer.toml?"),
        ("check mixer", "Did you mean mixer.toml?"),
        ("check motor.stp", "Did you mean motor.step?"),
        ("check motor.SLDPRT", "Export it as STEP"),
        ("calc planetary", "geomgen new planetary"),
        ("size mixer.toml", "geomgen fix mixer.toml"),
        ("table mixer.toml", "geomgen calc mixer.toml"),
        ("table rows.ods", "Save it as XLSX or CSV"),
        ('new "Harmonic Drive"', "Did you mean strain-wave?"),
        ("new gearbox", "cycloidal or strain-wave or planetary"),
        ("new wave chain", "geomgen new wave-chain"),
        ("new pump.toml", "Give the kind before the file"),
        ("build mixer.toml --only PDF", "--only drawings,report"),
        ("build mixer.toml --only .stl", "--only mesh"),
        ("sweep mixer.toml --vary torque=1,5,2,5", "may be decimal"),
        ("sweep mixer.toml --vary torque=1,000,2,000", "may be decimal"),
        ("mixer.toml", "geomgen calc mixer.toml"),
        ("export mixer.toml", "geomgen build"),
        ("/?", "geomgen --help"),
        ("calc mixer.toml --speed 960", "--set speed=VALUE"),
        ("calc mixer.toml speed=960", "--set speed=960"),
        ("calc mixer.toml –set speed=960", "two hyphens"),
        ("calc mixer.toml --set torque=60 Nm", "double quotes"),
    ],
)
def test_a_wrong_guess_is_answered_with_what_would_work(invoke, line, advice):
    done = invoke(line)
    assert (done.exit_code, advice in done.stderr) == (2, True), done.output


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("calc fan.toml.txt", "Duty: torque = 50 N·m, speed = 1480 rpm (default), ratio = 23"),
        ("calc mixer.toml --set \"'power=300 W'\" --set speed=960", "torque = 68.6356 N·m (from power)"),
        ("sweep mixer.toml --vary torque=10,20,30", "Varied torque: 10, 20, 30\nPoints: 3 pass"),
        ("sweep curly.toml --vary torque=10:20:2", "line 1: curly quotes"),
        ("new Ｗａｖｅ–chain", 'kind = "wave-chain"'),
        ("fix curly.toml", "line 1: curly quotes"),
        ("calc curly.toml --json", "line 1: curly quotes"),
    ],
)
def test_what_is_clear_is_read_and_shown(invoke, line, said):
    done = invoke(line)
    assert (done.exit_code, said in done.output) == (0, True), done.output


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_shows_its_duty(invoke, kind):
    duty = invoke(f'calc "{starter_path(kind).as_posix()}"').stdout.splitlines()[1]
    assert duty.startswith("Duty") and " rpm" in duty and " N" in duty


def test_a_column_of_ones_own_is_explained_once(invoke):
    done = invoke("table rows.csv")
    (error,) = done.stderr.splitlines()
    assert done.exit_code == 2
    assert (
        "rows 2, 3, 4, 5, 6 and 25 more: The column 'Customer' is not a key" in error and "#Customer" in error
    )


def test_an_interruption_that_a_library_turns_into_its_own_error_is_an_interruption():
    def load(pressed):
        try:
            if pressed:
                signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            pass
        raise ImportError("initialization failed")

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), needs_kernel():
            load(pressed=True)
        with pytest.raises(GeomgenError, match="Install geomgen again"), needs_kernel():
            load(pressed=False)
    finally:
        assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
