"""The Makefile and .ci, on a PATH that holds only stand-ins for Debian's tools."""

import os
import pty
import shutil
import subprocess

import pytest

from tests.support import ROOT

STAND_INS = {
    # The last argument is the package.
    "dpkg-query": """for name; do :; done
        case " $REMOVED " in *" $name "*) printf '<config-files>'; exit;; esac
        case " $MISSING " in *" $name "*) exit 1;; esac
        printf '<installed>'""",
    "apt-get": 'echo "apt-get $*" >> "$LOG"; exit ${APT_STATUS:-0}',
    "id": "echo ${USER_ID:-0}",
    "sudo": """case $1 in -n) exit ${NEEDS_PASSWORD:-0};; -p) echo password >> "$LOG"; exit;; esac
        echo sudo >> "$LOG"; exec "$@" """,
    "python3": """case $1 in -c) exit ${NO_VENV:-0};; esac
        echo venv >> "$LOG"; mkdir -p .venv/bin
        for tool in pip python pytest ruff mypy lint-imports geomgen; do ln -s "$PATH/tool" .venv/bin/$tool; done""",
    "tool": """echo "${0##*/} $*" >> "$LOG"
        case $1 in *install.py) mkdir "$2";; esac
        [ "${0##*/} $2" != "$FAILING" ]""",
    "chromium": "",
}
INSTALL = "apt-get install -y -qq --no-install-recommends"


class Machine:
    def __init__(self, folder):
        self.bin, self.project, self.log = folder / "bin", folder / "a project", folder / "log"
        self.bin.mkdir()
        self.log.touch()
        for name, script in STAND_INS.items():
            (self.bin / name).write_text(f"#!/bin/sh\n{script}\n")
            (self.bin / name).chmod(0o755)
        for name in ("sh", "bash", "make", "dirname", "mkdir", "ln", "rm", "touch"):
            (self.bin / name).symlink_to(shutil.which(name))
        for name in (".ci", "tests/floors"):
            shutil.copytree(ROOT / name, self.project / name)
        for name in ("Makefile", "pyproject.toml"):
            shutil.copy2(ROOT / name, self.project)

    def lacks(self, *names):
        for name in names:
            (self.bin / name).unlink()

    def run(self, command, stdin=subprocess.DEVNULL, **state):
        """Returns the status, what was printed, and the calls of the stand-ins."""
        self.log.write_text("")
        done = subprocess.run(
            ["sh", "-c", command],
            cwd=self.project,
            env={"PATH": str(self.bin), "LOG": str(self.log), **state},
            stdin=stdin,
            capture_output=True,
            text=True,
            timeout=120,
        )
        return done.returncode, done.stdout + done.stderr, self.log.read_text().splitlines()


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


def programs(calls):
    return [call.split()[0] for call in calls]


def test_the_demo_installs_only_what_it_lacks_and_then_builds(machine):
    machine.lacks("chromium")
    status, _, calls = machine.run(
        "make demo", MISSING="libgl1 libglu1-mesa", REMOVED="libxrender1", NO_VENV="1"
    )
    assert status == 0
    assert calls[1] == f"{INSTALL} libgl1 libxrender1 python3-venv"
    assert programs(calls) == ["apt-get", "apt-get", "venv", "pip", "geomgen"]
    assert programs(machine.run("make demo")[2]) == ["geomgen"]


def test_the_tests_install_a_browser_and_compile_the_package_first(machine):
    machine.lacks("chromium")
    status, _, calls = machine.run("make test", MISSING="libglu1-mesa")
    assert (status, calls[1]) == (0, f"{INSTALL} libglu1-mesa chromium")
    compiling, testing = (call for call in calls if "compileall" in call or call.startswith("pytest"))
    assert "compileall" in compiling and testing.startswith("pytest")


def test_a_user_installs_through_sudo_and_is_asked_for_a_password_only_at_a_terminal(machine):
    state = {"MISSING": "libgl1", "USER_ID": "1000"}
    assert programs(machine.run("sh .ci/packages run", **state)[2]) == ["sudo", "apt-get", "apt-get"]
    keyboard, terminal = pty.openpty()
    calls = machine.run("sh .ci/packages run", terminal, NEEDS_PASSWORD="1", **state)[2]
    os.close(keyboard)
    os.close(terminal)
    assert programs(calls) == ["password", "sudo", "apt-get", "apt-get"]


@pytest.mark.parametrize("lacking", [(), ("sudo",)])
def test_without_the_right_to_install_the_one_command_is_printed(machine, lacking):
    machine.lacks(*lacking)
    status, printed, calls = machine.run(
        "make test", MISSING="libgl1 libxft2", USER_ID="1000", NEEDS_PASSWORD="1"
    )
    assert status != 0 and calls == []
    (command,) = (line.strip() for line in printed.splitlines() if "apt-get" in line)
    assert command.startswith("su -c " if lacking else "sudo sh -c ")
    calls = machine.run(command.replace("su -c", "sh -c"))[2]
    assert calls[-2:] == ["apt-get update -qq", f"{INSTALL} libgl1 libxft2"]


def test_another_system_is_told_what_it_needs_and_goes_on(machine):
    machine.lacks("dpkg-query", "apt-get")
    status, printed, calls = machine.run("make demo")
    assert (status, programs(calls)) == (0, ["venv", "pip", "geomgen"]) and "libgl1" in printed


def test_ci_sets_up_a_clean_checkout_and_runs_the_floors_and_the_suite(machine):
    status, _, calls = machine.run("bash .ci/run")
    assert status == 0 and "apt-get" not in programs(calls)
    floors, suite = (call for call in calls if call.startswith("pytest"))
    assert "smoke.py" in floors and "smoke.py" not in suite
    assert {"ruff", "mypy", "lint-imports"} < set(programs(calls))


@pytest.mark.parametrize(
    "trouble",
    [
        {"MISSING": "make", "APT_STATUS": "100"},
        {"FAILING": "pytest tests/floors/smoke.py"},
        {"FAILING": "pytest -n"},
        {"FAILING": "ruff ."},
    ],
)
def test_ci_fails_if_any_step_does(machine, trouble):
    assert machine.run("bash .ci/run", **trouble)[0] != 0
