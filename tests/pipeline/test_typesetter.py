"""The worker that begins a report while the kernel loads. Each case needs a process that has not loaded Typst."""

import os
import subprocess
import sys

import pytest

from geomgen.core import background
from tests.support import starter_path

pytestmark = pytest.mark.skipif(not background.HAS_FORK, reason="The worker is a forked process.")

START = """
import os, signal, sys, time
from dataclasses import replace
from pathlib import Path
from geomgen.core import background
from geomgen.pipeline.jobs import calculate, load
from geomgen.pipeline.typesetter import Typesetter
from geomgen.report.contents import document_of
from geomgen.report.document import Paragraph, Text

background.cores = lambda: 2
signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # as gmsh leaves it in a user's process
sheet = calculate(load(sys.argv[1]))

def pdf(dismissed=False):
    with Typesetter(sheet) as typesetter:
        if dismissed:
            typesetter.dismiss()
            print(Path(f"/proc/self/task/{os.getpid()}/children").read_text() == "")
        document = document_of(sheet, typesetter.figures)
        return typesetter.pdf(replace(document, blocks=[Paragraph([Text("Added")]), *document.blocks[:4]]))
"""


def printed(script, scratch):
    command = [sys.executable, "-c", START + script, starter_path("centrifugal-coupling")]
    done = subprocess.run(
        command, capture_output=True, text=True, timeout=300, env=os.environ | {"TMPDIR": str(scratch)}
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_the_pdf_is_the_same_from_the_worker_after_its_death_and_once_typst_is_loaded(tmp_path):
    script = """
from_worker = pdf()
print("typst" in sys.modules)
rehearse, Typesetter.rehearse = Typesetter.rehearse, lambda _: os._exit(1)
print(pdf() == from_worker, "typst" in sys.modules)
Typesetter.rehearse = rehearse
print(pdf() == from_worker, from_worker[:4].decode())
"""
    assert printed(script, tmp_path) == ["False", "True", "True", "True", "%PDF"]


def test_a_worker_that_is_dismissed_ends_and_the_caller_typesets(tmp_path):
    script = 'print(pdf(dismissed=True)[:4].decode(), "typst" in sys.modules)'
    assert printed(script, tmp_path) == ["True", "%PDF", "True"]


def test_a_worker_that_is_ended_while_it_typesets_leaves_no_files(tmp_path):
    script = """
with Typesetter(sheet):
    while not list(Path(os.environ["TMPDIR"]).glob("*/*/main.typ")):
        time.sleep(0.005)
"""
    printed(script, tmp_path)
    assert not list(tmp_path.iterdir())
