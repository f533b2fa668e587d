"""`lgp-nlp export PLAN.json`: a trajectory for the arm, the commands for the hand, or both."""

from __future__ import annotations

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

import lgp_nlp
from lgp_nlp.cli import console, exit_codes, interrupts
from lgp_nlp.cli.arguments import UsageError, path
from lgp_nlp.cli.destination import Destination
from lgp_nlp.errors import InputError, unknown_name
from lgp_nlp.execute.rates import DEFAULT_RATE, HIGHEST_RATE, LOWEST_RATE

if TYPE_CHECKING:
    from lgp_nlp.execute.resample import Trajectory
    from lgp_nlp.scene import Scene

HELP = "write a plan as a smooth trajectory for a controller"

_FORMATS = {".csv": "csv", ".yaml": "yaml", ".yml": "yaml"}
_REFUSED = "nothing was written; --force writes it all the same"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("plan", type=path, metavar="PLAN.json", help="a plan file that carries its task")
    add("-o", "--output", type=path, metavar="FILE", help="or - for standard output (default: PLAN.trajectory.csv)")
    add("--format", choices=("csv", "yaml"), help="a table, or ROS 2 messages (default: by FILE's ending)")
    add("--rate", type=_rate, default=DEFAULT_RATE, metavar="HZ", help="samples per second (default: %(default)g)")
    add("--robot", metavar="NAME", help="write this robot only")
    part = parser.add_mutually_exclusive_group().add_argument
    part("--no-fingers", action="store_true", help="leave out the finger joint, for a controller of the arm alone")
    part("--hand-only", action="store_true", help="write only the hand's commands, by default to PLAN.hand.csv")
    add("--force", action="store_true", help="write a motion that is not valid too")


def run(arguments: Namespace) -> int:
    form = _format(arguments.output, arguments.format)
    stem = os.path.splitext(os.path.basename(arguments.plan))[0].removesuffix(".plan")
    destination = Destination(arguments.output or f"{stem}.{'hand' if arguments.hand_only else 'trajectory'}.{form}")
    if all(map(os.path.isfile, (destination.path, arguments.plan))) and os.path.samefile(
        destination.path, arguments.plan
    ):
        raise InputError(destination.path, 0, "cannot write: this is the plan file itself; give -o another name")
    plan = lgp_nlp.Plan.load(arguments.plan)
    destination.ensure_usable(plan.task.source)

    from lgp_nlp.cli.summary import after_check
    from lgp_nlp.execute.resample import require_exportable, resample
    from lgp_nlp.scene import Scene

    scene, say = Scene(plan.task), console.remark if destination.is_stdout else console.say
    require_exportable(plan, scene, arguments.rate, arguments.plan)
    joints = _chosen_joints(scene, arguments, form)
    if not plan.feasible:
        say(*after_check(plan))
        if not arguments.force:
            say(_REFUSED)
            return exit_codes.NO_VALID_PLAN
    trajectory = resample(plan, arguments.rate)
    if trajectory.violations:
        say("invalid: the resampled motion violates, worst first:", *(f"  {v}" for v in trajectory.violations))
        say(_advice(trajectory))
        if not arguments.force:
            say(_REFUSED)
            return exit_codes.NO_VALID_PLAN
    chosen = trajectory if len(joints) > 1 else trajectory.of_robot(*joints)
    _write(chosen, *_text(chosen, joints, form, arguments.hand_only), destination, say)
    return exit_codes.SUCCESS if plan.feasible and not trajectory.violations else exit_codes.NO_VALID_PLAN


def _rate(text: str) -> float:
    with suppress(ValueError):
        if LOWEST_RATE <= float(text) <= HIGHEST_RATE:
            return float(text)
    raise ArgumentTypeError(f"expected a rate from {LOWEST_RATE:g} to {HIGHEST_RATE:g} Hz, not '{text}'")


def _format(output: str | None, stated: str | None) -> str:
    ending = os.path.splitext(output or "")[1].lower()
    if stated and _FORMATS.get(ending, stated) != stated:
        raise UsageError(f"--format {stated} does not fit the name '{output}'")
    if ending and not stated and ending not in _FORMATS:
        raise UsageError(f"cannot tell the format of '{output}': end it in .csv or .yaml, or give --format")
    return stated or _FORMATS.get(ending, "csv")


def _chosen_joints(scene: Scene, arguments: Namespace, form: str) -> dict[str, list[int]]:
    """The robots to write, each with the indices of its joints to write."""
    from lgp_nlp.execute.coordinates import movable_robots

    names, hand_only = movable_robots(scene), arguments.hand_only
    if arguments.robot is not None:
        if arguments.robot not in names:
            raise InputError(arguments.plan, 0, unknown_name("robot", arguments.robot, names))
        names = [arguments.robot]
    if hand_only and not (names := [name for name in names if scene.robots[name].jaw]):
        cause = "there is no hand to export; name a URDF's own with 'hand: {fingers: [LINK, LINK]}', and solve again"
        raise InputError(arguments.plan, 0, cause)
    if form == "yaml" and (cause := _unfit_for_ros(scene, names, hand_only)):
        raise InputError(arguments.plan, 0, cause)
    skipped = {name: jaw.joint for name in names if arguments.no_fingers and (jaw := scene.robots[name].jaw)}
    return {name: [k for k in range(len(scene.robots[name].joint_names)) if k != skipped.get(name)] for name in names}


def _unfit_for_ros(scene: Scene, names: list[str], hand_only: bool) -> str:
    """Why the message cannot hold these robots, if it cannot."""
    robot, message = scene.robots[names[0]], "GripperCommand" if hand_only else "JointTrajectory"
    if len(names) > 1:
        return f"a {message} is for one robot; choose with --robot among {', '.join(names)}"
    if hand_only and robot.jaw and robot.jaw.joint is None:
        return f"the fingers of robot '{names[0]}' are fixed, so a {message} has no joint to move; export it as CSV"
    if robot.floating and not hand_only:
        return f"robot '{names[0]}' floats, and a {message} cannot hold its pose; export it as CSV"
    return ""


def _advice(trajectory: Trajectory) -> str:
    if trajectory.too_coarse:
        return f"{trajectory.rate:g} Hz is too low for this motion; raise --rate"
    return "a smooth motion cannot follow this plan closely enough; solve it with more steps or with lower limits"


def _text(trajectory: Trajectory, joints: dict[str, list[int]], form: str, hand_only: bool) -> tuple[str, str]:
    """The file, and what it holds."""
    from lgp_nlp.execute import formats

    first = next(iter(joints))
    samples = f"{len(trajectory.samples[first].times)} samples at {trajectory.rate:g} Hz"
    if form == "csv":
        return formats.to_hand_csv(trajectory) if hand_only else formats.to_csv(trajectory, joints), samples
    if hand_only:
        return formats.to_gripper_goals(trajectory, first), "the hand's goals"
    return formats.to_joint_trajectory(trajectory, first, joints[first]), samples


def _write(trajectory: Trajectory, text: str, content: str, destination: Destination, say: Callable[..., None]) -> None:
    with interrupts.held():
        destination.write(text.encode())
    end = float(next(iter(trajectory.samples.values())).times[-1])
    where = "standard output" if destination.is_stdout else destination.path
    say(f"wrote {where}: {content}, {round(end, 3):g} s of motion")
    for robot in trajectory.impedances:
        say(f"  {robot} presses with a planned force: run it under joint impedance control, never as a stiff arm")
    for time, robot, action, body in trajectory.events:
        say(f"  {time:.4f} s: {robot} {'closes on' if action == 'close' else 'opens and lets go of'} {body}")
