"""`lgp-nlp export`: its files, its messages and its exit codes."""

import csv
import json
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml

import lgp_nlp
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.cli.dispatch import dispatch
from lgp_nlp.execute.formats import to_csv, to_joint_trajectory
from lgp_nlp.execute.resample import resample
from lgp_nlp.geometry import poses
from lgp_nlp.scene.motion import Motion
from lgp_nlp.scene.scene import Scene

PANDA, HAND = {"model": "panda"}, {"model": "floating_gripper", "position": [0, 3, 1]}
JOINTS = [f"panda_joint{n}" for n in range(1, 8)]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def export(monkeypatch, capfd):
    def export(*words):
        monkeypatch.setattr(sys, "argv", ["lgp-nlp", "export", *words])
        return dispatch(), *capfd.readouterr()

    return export


def save_plan(robots, reach=0.3, duration=1.0, steps=10, **sections):
    """plan.json, in which each robot turns its first joint, or flies along x, by `reach`."""
    data = {"robots": robots, "objects": {"ball": {"sphere": 0.02, "position": [2, 2, 2]}}, "skeleton": ["()"]}
    task = lgp_nlp.load_task(data | {"timing": {"steps_per_phase": steps, "phase_duration": duration}} | sections)
    scene, share = Scene(task), np.linspace(0, 1, task.steps + 1)[:, None]
    motion, way = Motion(duration * len(task.phases) * share[:, 0], {}, {}, ()), reach * share**2 * (3 - 2 * share)
    for name, robot in scene.robots.items():
        rows, start = (motion.poses, scene.start_pose(name)) if robot.floating else (motion.joints, robot.start)
        rows[name] = start + way * np.eye(len(start))[0]
    for body, (mode,) in task.switches.items():
        holder = Replay(scene, motion).pose(mode.args[0])
        grip = poses.relative(holder[0], scene.start_pose(body))
        motion.poses[body] = poses.compose(holder, grip)
    lgp_nlp.Plan(task, motion, "feasible").save("plan.json")


def table(name):
    header, *rows = csv.reader(Path(name).read_text(encoding="utf-8").splitlines())
    return dict(zip(header, np.array(rows, float).T, strict=True))


def test_csv_is_the_default(export):
    save_plan({"arm": PANDA}, initially="(stable gripper ball)")
    said = "wrote plan.trajectory.csv: 101 samples at 100 Hz, 1 s of motion\n  0.0000 s: arm closes on ball\n"
    assert export("plan.json") == (0, said, "")
    columns = table("plan.trajectory.csv")
    rates = [f"{quantity}.arm.{joint}" for quantity in ("position", "velocity", "acceleration") for joint in JOINTS]
    assert list(columns) == ["time", *rates, *(f"gripper.arm.{x}" for x in ("closed", "since", "width", "force"))]
    assert columns["position.arm.panda_joint1"][[0, 50, 100]] == pytest.approx([0, 0.15, 0.3], abs=1e-4)
    assert columns["velocity.arm.panda_joint1"][50] == pytest.approx(0.45, abs=0.01)
    assert columns["gripper.arm.closed"].all()


def test_yaml_has_exactly_the_fields_of_the_message(export):
    save_plan({"arm": PANDA}, initially="(stable gripper ball)")
    assert export("plan.json", "-o", "out.YML", "--rate", "30")[0] == export("plan.json", "--rate", "30")[0] == 0
    text = Path("out.YML").read_text(encoding="ascii")
    message = yaml.safe_load(text)
    points = message.pop("points")
    assert message == {"header": {"stamp": {"sec": 0, "nanosec": 0}, "frame_id": ""}, "joint_names": JOINTS}
    assert {tuple(p) for p in points} == {("positions", "velocities", "accelerations", "effort", "time_from_start")}
    assert [points[k]["time_from_start"] for k in (1, 30)] == [
        {"sec": 0, "nanosec": 33333333},
        {"sec": 1, "nanosec": 0},
    ]
    numbers = [point["positions"] + point["velocities"] + point["accelerations"] for point in points]
    assert {type(number) for row in numbers for number in row} == {float}
    assert np.array_equal(np.transpose(numbers), list(table("plan.trajectory.csv").values())[1:22])
    events = [yaml.safe_load(line[2:]) for line in text.splitlines() if line.startswith("# gripper:")]
    assert events == [{"gripper": {"time": 0.0, "action": "close", "object": "ball"}}]


def test_standard_output_gets_the_data_alone(export):
    save_plan({"arm": PANDA})
    code, out, err = export("plan.json", "-o", "-", "--format", "yaml", "--rate", "20")
    assert (code, len(yaml.safe_load(out)["points"])) == (0, 21) and err.startswith("wrote standard output")


def test_several_robots_fingers_and_a_floating_gripper(export):
    save_plan({"hand": HAND, "arm": PANDA | {"fingers": "moving"}})
    assert export("plan.json", "-o", "all.csv")[0] == export("plan.json", "-o", "one.csv", "--robot", "hand")[0] == 0
    everything, hand = table("all.csv"), table("one.csv")
    assert everything["position.arm.finger_joint"] == pytest.approx(0.04, abs=1e-5)
    assert len(hand) == 1 + 9 + 4 + 6 + 4 and set(hand) < set(everything)
    assert (hand["position.hand.x"][-1], hand["quaternion.hand.w"][-1]) == pytest.approx((0.3, 1), abs=1e-5)
    for words, expected in (((), [*JOINTS, "finger_joint"]), (("--no-fingers",), JOINTS)):
        assert export("plan.json", "-o", "arm.yaml", "--robot", "arm", "--rate", "20", *words)[0] == 0
        assert yaml.safe_load(Path("arm.yaml").read_text())["joint_names"] == expected


@pytest.mark.parametrize("name", ["=SUM(A1)", "a;=1+1", '-2,"@x"\t+3\n=4', "no", "1e3", "*a: [b] #c\u2028d", "手😀"])
def test_a_name_is_never_a_formula_and_always_a_string(name):
    save_plan({"arm": PANDA}, initially="(stable gripper ball)")
    trajectory = resample(lgp_nlp.Plan.load("plan.json"), 10)
    robot, (event,) = trajectory.scene.robots["arm"], trajectory.events
    trajectory.scene.robots[name] = type(robot)(**vars(robot) | {"joint_names": (name, *JOINTS[1:])})
    trajectory.samples[name], trajectory.events[0] = (
        trajectory.samples.pop("arm"),
        event._replace(robot=name, body=name),
    )
    lines = to_csv(trajectory, {name: [0]}).splitlines()
    assert len(lines) == 12 and {line.count(",") for line in lines} == {5}
    assert all(cell[0].isalpha() and not set(cell) & set('=+@;"\t ') for cell in lines[0].split(","))
    text = to_joint_trajectory(trajectory, name, [0])
    assert yaml.safe_load(text)["joint_names"] == [name]
    assert yaml.safe_load(text.splitlines()[1][2:])["gripper"]["object"] == name


@pytest.mark.parametrize(
    ("settings", "words", "said"),
    [
        ({"reach": 2.5}, (), ["the plan violates", "(panda_joint1 of arm)", "over its speed limit"]),
        (
            {"reach": 0.15, "duration": 0.2, "steps": 2, "limits": {"acceleration": 1}},
            (),
            ["resampled motion", "more steps"],
        ),
        ({"duration": 0.5}, ("--rate", "1"), ["off the plan at 0.5 s", "1 Hz is too low"]),
    ],
)
def test_what_is_not_valid_is_written_only_by_force(export, settings, words, said):
    save_plan({"arm": PANDA}, **settings)
    Path("out.csv").write_text("earlier")
    code, out, _ = export("plan.json", "-o", "out.csv", *words)
    assert code == 1 and all(part in out for part in (*said, "nothing was written")), out
    assert Path("out.csv").read_text() == "earlier"
    assert export("plan.json", "-o", "out.csv", "--force", *words)[0] == 1
    assert "time" in table("out.csv")


def test_times_that_stand_still_cannot_even_be_forced(export):
    save_plan({"arm": PANDA})
    data = json.loads(Path("plan.json").read_text())
    Path("plan.json").write_text(json.dumps(data | {"times": [0] * 11}))
    code, _, err = export("plan.json", "--force")
    assert code == 1 and "cannot be resampled" in err


@pytest.mark.parametrize(
    ("robots", "words", "said"),
    [
        *(
            ({"arm": PANDA}, (f"--rate={rate}",), "from 1 to 10000 Hz")
            for rate in ("0", "-5", "nan", "inf", "1e9", "x")
        ),
        ({"arm": PANDA}, ("--rate", "10000"), "more than 200,000 samples"),
        ({"arm": PANDA}, ("-o", "missing/out.csv"), "there is no folder 'missing'"),
        ({"arm": PANDA}, ("-o", "."), "names a folder"),
        ({"arm": PANDA}, ("-o", "plan.json", "--format", "csv"), "the plan file itself"),
        ({"arm": PANDA}, ("-o", "out.txt"), "cannot tell the format"),
        ({"arm": PANDA}, ("-o", "out.csv", "--format", "yaml"), "does not fit"),
        ({"arm": PANDA}, ("--robot", "amr"), "did you mean 'arm'?"),
        ({"arm": PANDA, "hand": HAND}, ("-o", "out.yaml"), "choose with --robot among arm, hand"),
        ({"hand": HAND}, ("-o", "out.yaml"), "export it as CSV"),
        ({}, (), "plan.json: there is nothing to export"),
    ],
)
def test_bad_input_gets_one_message_and_no_file(export, robots, words, said):
    save_plan(robots, duration=30.0)
    before = Path("plan.json").read_bytes()
    code, out, err = export("plan.json", *words)
    assert (code, out, err.count("\n")) == (2, "", 1) and said in err, err
    assert [path.read_bytes() for path in Path().iterdir()] == [before]
