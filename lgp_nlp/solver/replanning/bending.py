"""An old motion, bent so that it begins at a new start. Objects come back to their paths as they are moved."""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.model.task import Task
from lgp_nlp.sampling import ARM, Hand, Layout, States, hands_of
from lgp_nlp.sampling.carrying import with_held

_DESCENTS = 4  # of inverse kinematics, which suffice for centimetres
_STILL = 1e-4  # m: an object that travels less has not been moved


def bent(layout: Layout, planned: States) -> States:
    """`planned` has a row for each step of the layout's task. Hands go along with what they take or push."""
    task, start = layout.scene.task, layout.start()
    placed = {body: _displaced(task, body, planned.poses[body], start.poses[body][0]) for body in task.switches}
    knots = {name: {0: _coordinates(start, name)[0]} for name in task.robots if name in start.joints | start.poses}
    for hand, body, steps in _work(layout):
        grip = poses.relative(planned.poses[body], hand.pose(planned))
        if not steps[0]:
            grip = poses.compose(grip, poses.relative(grip[0], poses.relative(placed[body][0], hand.pose(start)[0])))
        moved = hand.descend(planned, poses.compose(placed[body], grip), _DESCENTS)
        if hand.robot in moved.joints:
            moved.joints[hand.robot] = np.where(hand.driving, moved.joints[hand.robot], planned.joints[hand.robot])
        knots[hand.robot] |= {step: _coordinates(moved, hand.robot)[step] for step in steps.tolist() if step}
    states = States(dict(planned.joints), planned.poses | placed)
    for name, own in knots.items():
        rows, count = _coordinates(planned, name), len(layout.scene.robots[name].joint_names)
        for step, row in own.items() if name in states.poses else ():
            row[-4:] *= np.copysign(1, row[-4:] @ rows[step, -4:])
        rows = rows + _smoothly({step: row - rows[step] for step, row in sorted(own.items())}, len(rows))
        if count:
            states.joints[name] = rows[:, :count]
        if name in states.poses:
            states.poses[name] = np.hstack([rows[:, -7:-4], poses.unit(rows[:, -4:])])
    for phase in range(1, len(task.ends)):
        steps = np.arange(task.ends[phase - 1], task.ends[phase] + 1)
        for body, rows in with_held(layout, states.take(steps), states.take(steps[:1]), phase).poses.items():
            states.poses[body][steps] = rows
    return states


def _displaced(task: Task, body: str, rows: Array, start: Array) -> Array:
    """Its offset at the start fades in step with its travel, until the next mode or condition that is about it."""
    strides = np.linalg.norm(np.hstack([np.diff(rows[:, :3], axis=0), ARM * poses.turn(rows[:-1], rows[1:])]), axis=1)
    travel = np.r_[0, np.cumsum(strides)]
    about = (
        each for each in task.literals if each.signature.kind != "contact" and body in map(task.body_of, each.args)
    )
    way = next((way for each in about if (way := travel[task.ends[each.phase]]) > _STILL), np.inf)
    return poses.blend(poses.compose(rows, poses.relative(rows[0], start)), rows, np.minimum(travel / way, 1))


def _work(layout: Layout) -> Iterator[tuple[Hand, str, Indices]]:
    """The steps at which a hand must be where its object is: a grasp's ends of phases, and all of a contact."""
    task = layout.scene.task
    for literal in (*(mode for mode in task.of_kind("mode") if mode.signature.grasps), *task.of_kind("contact")):
        hands, (first, last) = hands_of(layout, min(literal.phase + 1, len(task.phases))), task.span(literal)
        steps, grasps = np.arange(first, last + 1), literal.signature.grasps
        for tool, target in (literal.args, literal.args[::-1])[: 2 - grasps]:
            if tool in hands and (grasps or target not in hands) and (body := task.body_of(target)) in task.switches:
                yield hands[tool], body, np.intersect1d(steps, task.ends) if grasps else steps


def _coordinates(states: States, robot: str) -> Array:
    """Its joints, and then its pose if it floats."""
    return np.hstack([group[robot] for group in states if robot in group])


def _smoothly(knots: dict[int, Array], count: int) -> Array:
    """For each step, a value that comes to rest at each knot, and stays at the last."""
    place = np.interp(np.arange(count), list(knots), np.arange(len(knots)))
    before, share = place.astype(int), (place % 1)[:, None]
    values = np.array([*knots.values(), knots[max(knots)]])
    return values[before] + share**2 * (3 - 2 * share) * (values[before + 1] - values[before])
