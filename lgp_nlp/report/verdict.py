"""The evidence of failed attempts in words: which line failed, which bodies were at fault, and what to do."""

from collections import Counter
from collections.abc import Sequence

from lgp_nlp.checker import Subject, amount
from lgp_nlp.model.task import Literal, Task
from lgp_nlp.model.vocabulary import spellings
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.report.words import mention, placed, quoted
from lgp_nlp.sampling import Setback
from lgp_nlp.scene import Scene
from lgp_nlp.solver.evidence import Evidence
from lgp_nlp.solver.screening import Objection, beneath, is_at_start, objections

Words = tuple[str, str, tuple[str, ...]]  # a cause, a summary and advice

_MOTORS = {"speed": "too fast", "acceleration": "too abrupt", "torque": "too heavy"}


def evidence_in(plan: CheckedPlan) -> Evidence:
    return Evidence.from_data(Scene(plan.task), plan.solver.get("evidence"))


def cause_lines(plan: CheckedPlan) -> list[str]:
    """What arithmetic says against a failed plan's skeleton, or else what its attempts showed; each with its advice."""
    scene, lines = Scene(plan.task), list[str]()
    for found in () if plan.feasible else objections(scene) or filter(None, [verdict(scene, evidence_in(plan))]):
        lines.append(f"{placed(found.subject.line, found.subject.text)}: {found.summary}")
        lines += [f"  {line}" for line in found.advice]
    return lines


def verdict(scene: Scene, evidence: Evidence, phase: int | None = None) -> Objection | None:
    """It solves nothing. None without a setback. `phase` is the first that fails, if that is known."""
    if not (setbacks := evidence.telling):
        return None
    phase = phase or max(setbacks[0].phase, 1)
    setbacks = [each._replace(phase=phase) for each in setbacks]
    least, literal = min(setbacks, key=lambda each: each.size), _at_fault(scene, setbacks)
    if least.cause == "reach":
        words = _out_of_reach(scene, least)
    elif least.cause == "blocked":
        words = _blocked(scene, setbacks, literal)
    else:
        words = _at_a_limit(scene.task, least) if least.at_a_limit else _unmet(scene, setbacks, literal)
    cause, summary, advice = words
    kept = [f"{mention(each)} still lasts then; to let go, give it until={phase - 1}" for each in kept_on(scene, phase)]
    subject = Subject.of_literal(literal) if literal else Subject.of_phase(scene.task, phase)
    return Objection(
        cause, subject, phase, summary, (*kept, *[f"or {line}" if kept else line for line in advice[:1]], *advice[1:])
    )


def tally(evidence: Evidence) -> str:
    found = evidence.telling
    where = "at the check" if found[0].stage == "check" else f"at the stage '{found[0].stage}'"
    return f"{len(found)} of {len(evidence.setbacks)} tries ended alike in phase {max(found[0].phase, 1)}, {where}"


def _at_fault(scene: Scene, setbacks: Sequence[Setback]) -> Literal | None:
    """The literal that most setbacks name; or else of their phase, one that says where their bodies must be."""
    task, named = scene.task, Counter((each.line, each.bodies) for each in setbacks)
    if stated := [each for each in task.literals if named[each.line, each.args] and each.phase <= setbacks[0].phase]:
        return max(reversed(stated), key=lambda each: named[each.line, each.args])
    bodies = {task.body_of(name) for each in setbacks for name in each.bodies}

    def rank(literal: Literal) -> tuple[bool, ...]:
        kind, involved = literal.signature.kind, not bodies.isdisjoint(map(task.body_of, literal.args))
        return not literal.signature.bounds, kind == "condition", kind == "contact", involved

    return max((each for each in task.literals if each.phase == setbacks[0].phase), key=rank, default=None)


def kept_on(scene: Scene, phase: int) -> list[Literal]:
    """The pushes that go on through a phase at whose end their robot has to be at another object."""
    task = scene.task
    meeting = [
        each for each in task.literals if each.phase == phase and (each.signature.meets or each.signature.pinches)
    ]

    def is_left(contact: Literal) -> bool:
        owners = {scene.parts[name].owner for name in contact.args}
        others = ({scene.parts[name].owner for name in each.args} for each in meeting)
        slides = any(task.law(name, task.ends[phase] - 1).yields for name in contact.args)
        return slides and any(own & owners & {*task.robots} and own - owners for own in others)

    lasting = (each for each in task.of_kind("contact") if each.phase < phase - 1 < task.last_phase(each))
    return [each for each in lasting if each.signature.timing == "forced" and not each.second and is_left(each)]


def obstacles(scene: Scene, setbacks: Sequence[Setback]) -> list[str]:
    """What stood still and was run into, the commonest first; never what the phase works on, or what bears things."""
    task, found = scene.task, Counter[str]()
    for setback in (each for each in setbacks if each.cause == "blocked"):
        needed, step = _needed(scene, max(setback.phase, 1)), task.ends[max(setback.phase, 1)] - 1
        still = (name for name in setback.bodies if name in task.objects and scene.is_still(name, step))
        found.update(_whole(task, name) for name in still if name not in needed)
    return [name for name, _ in found.most_common()]


def _whole(task: Task, name: str) -> str:
    """What a user could move: a loose object as a whole, and of a fixed one each part or mesh."""
    body, mesh = task.body_of(name), name.rpartition("#")[0]
    return body if task.is_loose(body) else mesh if mesh == task.objects[name].parent else name


def _needed(scene: Scene, phase: int) -> set[str]:
    """The parts that the literals of a phase handle or rest things on, and the fixed ones under loose objects."""
    task = scene.task
    acting = (each for each in task.literals if each.phase <= phase <= task.last_phase(each))
    own = [each for each in acting if each.phase == phase or not each.signature.rests or each.signature.driven]
    physical = (
        each for each in own if each.signature.kind != "condition" or each.signature.meets or each.signature.pinches
    )
    names = {name for literal in physical for name in literal.args}
    handled = {task.body_of(name) for name in names} & {*task.switches}
    loose = filter(task.is_loose, scene.bodies)
    floors = {floor.name for body in loose for part in scene.parts_of(body) for floor in beneath(scene, part)}
    names |= {name for name in floors if not task.is_loose(task.body_of(name))}
    return names | {name for name in task.objects if task.body_of(name) in handled}


def _blocked(scene: Scene, setbacks: Sequence[Setback], literal: Literal | None) -> Words:
    task, names, phase = scene.task, obstacles(scene, setbacks), setbacks[0].phase
    shown = [each for each in setbacks if obstacles(scene, [each])[:1] == names[:1]] or setbacks
    least = min(shown, key=lambda each: each.size)
    mover, other = sorted(
        least.bodies, key=lambda name: (scene.is_still(name, task.ends[phase] - 1), name in task.objects)
    )
    mover, other = (name.rpartition("#")[0] or name for name in (mover, other))
    when = "on the way there" if least.stage == "connecting" else "at best"
    overlap = f"{when}, '{mover}' runs {amount(least.size, 'm')} into '{other}'"
    if names:
        return "blocked", f"blocked by {quoted(names)}: {overlap}", ways_past(scene, setbacks, names)
    opening = _openings(scene, literal.args if literal else (), phase).values()
    if literal and literal.signature.pinches and least.stage == "keyframes":
        advice = [*opening, "push it to an edge first, and grasp what sticks out", "give it a handle with 'parent'"]
        return "width", f"no room to grasp '{literal.args[2]}' where it lies: {overlap}", _alternatives(advice)
    return (
        "blocked",
        f"no room: {overlap}",
        _alternatives([*opening, "move or turn the goal, so that these two keep apart"]),
    )


def _openings(scene: Scene, names: Sequence[str], phase: int) -> dict[str, str]:
    """Advice for each object with a joint that is one of some parts or bears one, and that has not been moved."""
    task, parts = scene.task, [name for name in names if name in scene.task.objects]
    parts += [floor.name for name in parts for floor in beneath(scene, scene.parts[name])]
    jointed = (task.body_of(name) for name in parts if task.joint_of(name))
    return {body: f"open '{body}' first" for body in jointed if task.mode(body, task.ends[phase]) is None}


def ways_past(scene: Scene, setbacks: Sequence[Setback], names: Sequence[str]) -> tuple[str, ...]:
    """What to do about some obstacles."""
    task, phase, literal = scene.task, setbacks[0].phase, _at_fault(scene, setbacks)
    shut = _openings(scene, [*names, *(literal.args if literal else ())], phase)
    names = [name for name in names if name not in shut]
    marks = [name for name in names if literal and literal.signature.locates and name in literal.args]
    put = {name: mode for name in names if (mode := task.mode(name, task.ends[phase] - 1)) and mode.phase}
    loose = [name for name in names if task.is_loose(task.body_of(name)) and name not in (*marks, *put)]
    fixed = [name for name in names if name not in (*marks, *put, *loose) and not shut]
    advice = [*shut.values()]
    advice += [f"give '{name}' 'ghost: true' if it only marks a goal" for name in marks]
    advice += [f"put '{name}' elsewhere than {mention(mode)} does, or later" for name, mode in put.items()]
    advice += [f"move {quoted(loose)} out of the way in earlier phases" for _ in loose[:1]]
    if fixed and setbacks[0].stage == "connecting":
        advice.append(f"if there is a way round {quoted(fixed)}, add a phase that leads there")
    elif fixed and literal and literal.signature.pinches:
        advice.append(f"push '{literal.args[2]}' clear of {quoted(fixed)} first")
    elif fixed:
        advice.append(f"move the goal clear of {quoted(fixed)}")
    advice += [f"if the robot may move {quoted(fixed)}, say so with 'movable: true'" for _ in fixed[:1]]
    return _alternatives(advice)


def _alternatives(advice: Sequence[str]) -> tuple[str, ...]:
    return (*advice[:1], *(f"or {line}" for line in advice[1:]))


def destinations(task: Task, phase: int) -> list[str]:
    """The objects that a phase's end is about, and that are still where they started."""
    named = (name for literal in task.literals if literal.phase == phase for name in literal.args)
    return [name for name in dict.fromkeys(named) if is_at_start(task, name, phase)]


def _out_of_reach(scene: Scene, least: Setback) -> Words:
    places = destinations(scene.task, least.phase)
    goal = quoted(places) if places else "its place"
    summary = f"out of reach: the hand of '{least.bodies[0]}' stays {amount(least.size, 'm')} from where it must be"
    advice = f"move or turn {goal}, or move the robot's base nearer", "or use a tool, a second arm or a throw"
    return "reach", f"{summary}{f' for {goal}' * bool(places)}", advice


def _at_a_limit(task: Task, least: Setback) -> Words:
    kind, phase = least.rule.split()[0], least.phase
    longer = f"give phase {phase} a longer 'duration' than {task.phases[phase - 1].duration:g} s"
    advice = ("lighten the load, or keep it nearer to the base",) * (kind == "torque")
    summary = f"{_MOTORS[kind]}: {' and '.join(least.bodies)} would have to exceed its {least.rule}"
    return kind, summary, _alternatives([*advice, longer])


def _unmet(scene: Scene, setbacks: Sequence[Setback], literal: Literal | None) -> Words:
    task, phase = scene.task, setbacks[0].phase
    own = [each for each in setbacks if literal and each.bodies == literal.args] or setbacks
    rule, bodies = Counter((each.rule, each.bodies) for each in own).most_common(1)[0][0]
    if literal and literal.signature.kind == "condition" and all(is_at_start(task, n, phase) for n in literal.args):
        summary = f"nothing moves: {quoted(literal.args)} are still where they started"
        return "unmoved", summary, (f"give one of them a mode in an earlier phase: {', '.join(spellings('mode'))}",)
    laws = [task.law(name, task.ends[phase] - back) for name in bodies for back in (0, 1)]
    advice = ["ask for a nearer goal, or a longer 'duration'"]
    if any(law.yields for law in laws):
        advice = ["split the push in two, each with a contact of its own", "state more 'friction' if there is"]
    elif any(law.inertial for law in laws):
        advice = [
            "check that gravity and the contacts can do this",
            "state more 'friction', or 'free_time: true'",
        ]
    about = f" for {quoted(bodies)}" if bodies else ""
    return "unknown", f"the rule '{rule}' does not hold{about}", _alternatives(advice)
