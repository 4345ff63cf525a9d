"""One update: a design's model for the viewer, and then the verdict of its check."""

import hashlib
import json
import pickle
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from geomgen.core.errors import DesignError
from geomgen.core.model import Model
from geomgen.core.model_builder import before_mating
from geomgen.core.progress import Progress
from geomgen.core.reuse import Store, kept, key_of, reusing
from geomgen.editor.worker.layout_view import with_places
from geomgen.editor.worker.meshes_ahead import FINE_TOLERANCE, MeshesAhead
from geomgen.editor.worker.messages import Tell, Update
from geomgen.editor.worker.views import SCENE_TOLERANCE, model_data, verdict_data
from geomgen.interference import check_model
from geomgen.pipeline.jobs import calculate, model_of

# The bytes that kept solids, meshes and verdicts may take. The kernel itself takes about half as much.
ROOM = 800e6


class Updates:
    """Keeps what it makes, and makes again only what a change has touched."""

    def __init__(self, room: float = ROOM) -> None:
        self.store = Store(room)

    def update(self, request: Update, tell: Tell, progress: Progress) -> None:
        design = request.design
        with reusing(self.store):
            with MeshesAhead(self.store) as meshes:
                progress("Making the solids", 0.0)
                sheet = calculate(design)
                # A layout has several builders, and its parts are all there only after the last.
                with nullcontext() if design.kind == "layout" else before_mating(meshes.begin):
                    model = model_of(sheet)
                if not model.instances:
                    advice = "There is nothing to show. Add a file, or mend those that are there."
                    raise DesignError(*model.undecided, advice)
                meshes.begin(model.instances)
                tell = with_places(tell, design, model.items, request.mounts)
                # Neither the scene nor the findings hold the design's name, or a layout's items.
                content = key_of("model", replace(model, name="", items=()))
                meshes.collect(SCENE_TOLERANCE)
                tell("model", shown := _kept_data("scene", content, lambda: _scene(model)))
                progress("Meshing", 0.0)
                meshes.collect(FINE_TOLERANCE)
            clearance = design._clearance()

            def verdict() -> dict[str, Any]:
                findings = check_model(model, clearance=clearance, progress=progress, shared=True)
                return verdict_data(model, findings)

            found = _kept_data("verdict", content and (content, clearance), verdict)
            tell("verdict", {"key": shown["key"], **found})


def _kept_data(what: str, sources: object, make: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """Without `sources`, nothing is kept."""
    return kept(key_of(what, sources) if sources else None, make, lambda data: 3 * len(pickle.dumps(data)))


def _scene(model: Model) -> dict[str, Any]:
    data = model_data(model)
    return {"key": hashlib.sha256(json.dumps(data).encode()).hexdigest(), **data}
