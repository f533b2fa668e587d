"""One self-contained HTML page that plays a plan in meshcat's viewer."""

import base64
import gzip
import html
import json
import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from string import Template

from lgp_nlp.errors import LgpError, shown
from lgp_nlp.model.task import Task
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.scene import Scene
from lgp_nlp.simulation.results import Simulation
from lgp_nlp.view import captions
from lgp_nlp.view.arrows import arrows_of
from lgp_nlp.view.commands import Commands, Json
from lgp_nlp.view.drawing import draw_bodies, draw_forces
from lgp_nlp.view.film import Film
from lgp_nlp.view.footage import Footage
from lgp_nlp.view.framing import Framing, frame
from lgp_nlp.view.highlights import collisions_at_start, highlights, spans_of
from lgp_nlp.view.pieces import pieces_of, planned_pieces

_ASSETS = Path(__file__).with_name("assets")
_SCRIPTS = ("stage.js", "panel.js", "player.js", "main.js")


def render_page(subject: CheckedPlan | Task, meshes: bool = True) -> str:
    """The page for a plan, or for a task's start scene. It needs no server and no network, and is all ASCII.

    With `meshes`, a Panda has its published meshes if they are installed. Without, the page is much smaller.
    """
    return _page(page_content(subject, meshes))


def render_run(plan: CheckedPlan, simulation: Simulation, meshes: bool = True) -> str:
    """Like `render_page`, for the first trial that failed, or else the first, with the plan's objects as ghosts."""
    return _page(run_content(plan, simulation, meshes))


def _page(content: Json) -> str:
    return Template(_asset("page.html")).substitute(
        title=html.escape(content["title"]).encode("ascii", "xmlcharrefreplace").decode(),
        style=_asset("page.css"),
        meshcat=_meshcat_bundle(),
        content=_packed(json.dumps(content, separators=(",", ":"), allow_nan=False).encode()),
        scripts="\n".join(map(_asset, _SCRIPTS)),
    )


def page_content(subject: CheckedPlan | Task, meshes: bool) -> Json:
    """All that the page's scripts know: meshcat's commands, the camera's framing and the captions."""
    plan, task = (subject, subject.task) if isinstance(subject, CheckedPlan) else (None, subject)
    film = Film(Scene(task), plan.motion if plan else None)
    arrows = arrows_of(plan, film) if plan else []
    violations = plan.violations if plan else collisions_at_start(film)
    framing, commands = frame(film), Commands(film.duration)
    draw_bodies(commands, film, pieces_of(film.scene, meshes), highlights(film, violations))
    draw_forces(commands, arrows, framing.size)
    return _content(film, framing, commands, film.duration) | {
        "status": plan.status.replace("_", " ") if plan else "start scene",
        "forces": captions.forces(arrows),
        "faultHeading": "Violations, worst first",
        "faults": captions.faults(film, violations),
        "faultSpans": spans_of(film, violations),
    }


def run_content(plan: CheckedPlan, simulation: Simulation, meshes: bool) -> Json:
    trial = next((trial for trial in simulation.trials if not trial.worked), simulation.trials[0])
    film, footage = Film(Scene(plan.task), plan.motion), Footage(simulation.scene, trial)
    duration, faults = max(film.duration, footage.duration), footage.faults()
    commands = Commands(duration)
    draw_bodies(commands, footage, pieces_of(footage.scene, meshes), footage.highlights(), "/run")
    draw_bodies(commands, film, planned_pieces(film.scene), {})
    return _content(film, frame(film), commands, duration) | {
        "description": f"Trial {trial.number}, with the plan as a ghost. In all, {simulation.verdict}.",
        "status": "worked" if trial.worked else "failed",
        "forces": [],
        "faultHeading": "Departures from the plan",
        "faults": faults,
        "faultSpans": [span for fault in faults for span in fault["spans"]],
    }


def _content(film: Film, framing: Framing, commands: Commands, duration: float) -> Json:
    """The last phase lasts to the end of the animation."""
    task = film.scene.task
    return {
        "title": shown(os.path.splitext(os.path.basename(task.source))[0]),
        "description": task.description,
        "duration": duration,
        "stepTimes": film.motion.times.tolist(),
        "phaseEnds": [*film.time_at(task.ends[:-1]).tolist(), duration],
        "literals": captions.literals(film),
        "framing": {"points": framing.points.tolist(), "eye": framing.eye.tolist(), "floor": framing.floor},
        "geometries": commands.geometries,
        "commands": commands.lowered(),
    }


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text("ascii")


@cache
def _meshcat_bundle() -> str:
    """The viewer that ships with meshcat, and its licences. Importing meshcat would load IPython and ZeroMQ."""
    spec = find_spec("meshcat")
    viewer = Path(spec.origin).with_name("viewer") if spec and spec.origin else None
    if viewer is None or not (viewer / "dist/main.min.js").is_file():
        raise LgpError("the viewer needs the package meshcat; install it with 'pip install meshcat'")
    notices = [*viewer.glob("LICENSE"), *sorted(viewer.glob("dist/*LICENSE*"))]
    comments = b"".join(b"\n// " + line for notice in notices for line in notice.read_bytes().splitlines())
    return _packed((viewer / "dist/main.min.js").read_bytes() + comments)


def _packed(data: bytes) -> str:
    """Compressed, and in letters that mean nothing to HTML, so that no name can end the script that holds it."""
    return base64.b64encode(gzip.compress(data, compresslevel=5, mtime=0)).decode()
