"""What is rigidly attached to what, and so where things are between two known states."""

from functools import lru_cache

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Mask
from lgp_nlp.model.task import Literal, Task
from lgp_nlp.sampling.layout import Layout, States

Frame = tuple[str, int | None]  # a robot and one of its joints, or an object


def holders(task: Task, phase: int) -> dict[str, str]:
    """The part that holds each held object during a phase, holders before what they hold."""
    modes = (task.mode(body, task.ends[phase] - 1) for body in task.switches)
    held = {mode.args[1]: mode.args[0] for mode in modes if mode and mode.signature.rigid}

    def depth(body: str) -> int:
        return 1 + depth(task.body_of(held[body])) if body in held else 0

    return {body: held[body] for body in sorted(held, key=depth)}


@lru_cache(maxsize=16)
def carriers(layout: Layout, phase: int) -> list[Frame | None]:
    """Per part, the frame that it moves with during a phase; None for the world."""
    scene, held = layout.scene, holders(layout.scene.task, phase)

    def carrier(name: str) -> Frame | None:
        part = scene.parts[name]
        if part.joint is not None:
            return (part.owner, part.joint) if scene.moves(part) else None
        if part.owner in held:
            return carrier(held[part.owner])
        return (part.owner, None) if scene.task.may_move(part.owner, scene.task.ends[phase] - 1) else None

    return [carrier(name) for name in scene.parts]


def with_held(layout: Layout, states: States, reference: States, phase: int) -> States:
    """`states`, with each held object where its holder has taken it from `reference`."""
    moved, moving = States(states.joints, dict(states.poses)), {*states.poses, *layout.scene.robots}
    for body, holder in holders(layout.scene.task, phase).items():
        if layout.scene.parts[holder].owner in moving:
            grip = poses.relative(layout.pose(holder, reference), reference.poses[body])
            moved.poses[body] = poses.compose(layout.pose(holder, moved), grip)
        else:
            moved.poses[body] = reference.poses[body] + np.zeros((states.size, 1))
            moving.discard(body)
    return moved


def between(layout: Layout, before: States, after: States, share: Array, phase: int) -> States:
    """Row by row: joints on a straight line, poses blended, and held objects following their holders."""
    joints = {name: q + share[:, None] * (after.joints[name] - q) for name, q in before.joints.items()}
    blended = {name: poses.blend(pose, after.poses[name], share) for name, pose in before.poses.items()}
    return with_held(layout, States(joints, blended), after, phase)


def free_pairs(layout: Layout, phase: int) -> Mask:
    """Which pairs can come closer during a phase: not those that move as one, nor a slider and its support."""
    frames, task = carriers(layout, phase), layout.scene.task
    group = np.array([frames.index(frame) for frame in frames])
    free = group[layout.small] != group[layout.large]
    for body in task.switches:
        mode = task.mode(body, task.ends[phase] - 1)
        if mode and mode.signature.slides:
            free &= ~(layout.involving(layout.owned[body]) & layout.involving([layout.scene.index[mode.args[0]]]))
    for grip in layout.scene.grips:
        if grip.pinch and grip.first <= task.ends[phase - 1] and task.ends[phase] <= grip.last:
            hand = [layout.scene.index[part.name] for part in layout.scene.fingers_of(grip.robot)]
            free &= ~(layout.involving(hand) & layout.involving(layout.owned[grip.mode.args[1]]))
    return free


def pair_mask(layout: Layout, a: str, b: str) -> Mask:
    return layout.involving([layout.scene.index[a]]) & layout.involving([layout.scene.index[b]])


def lasting_contacts(task: Task, phase: int) -> list[Literal]:
    """The contacts that last throughout a phase."""
    return [literal for literal in task.of_kind("contact") if literal.phase < phase <= task.last_phase(literal)]


def contacts_of(task: Task, body: str, phase: int) -> list[Literal]:
    """Those of them in which an object takes part."""
    return [literal for literal in lasting_contacts(task, phase) if sides(task, literal, body)]


def dynamic_bodies(task: Task, phase: int) -> list[str]:
    return [body for body in task.switches if task.law(body, task.ends[phase] - 1).inertial]


def sides(task: Task, literal: Literal, body: str) -> tuple[str, str] | None:
    """A literal's first two arguments, that which belongs to `body` first; None if neither does."""
    for own, other in (literal.args[:2], literal.args[1::-1]) if literal.args[1:] else ():
        if task.body_of(own) == body:
            return own, other
    return None


def held_on_joints(task: Task, phase: int) -> list[str]:
    """The objects with a joint that are held during a phase, so that the holder must follow the joint."""
    return [body for body in holders(task, phase) if task.joint_of(body)]


def is_guided(task: Task, phase: int) -> bool:
    """Whether contacts or joints prescribe the way from one keyframe to the next."""
    jointed = (body for body in task.switches if task.joint_of(body))
    return bool(lasting_contacts(task, phase)) or any(task.may_move(body, task.ends[phase] - 1) for body in jointed)
