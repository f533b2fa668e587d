"""Skeletons that contradict themselves are refused. Those that are merely infeasible are not."""

import pytest

SCENE = """\
robots: {arm: {model: panda}}
objects:
  table: {box: [1, 1, 0.1]}
  box: {box: [0.1, 0.1, 0.1]}
  lid: {box: [0.1, 0.1, 0.1], parent: box}
  ball: {sphere: 0.1}
  here: &here {sphere: 0.1, ghost: true, position: [1, 0, 0]}
  there: {<<: *here, position: [1, 2, 0]}
  turned: {<<: *here, rpy_deg: [0, 0, 90]}
  alsoThere: {<<: *here, parent: turned, position: [2, 0, 0], rpy_deg: [0, 0, 270]}
initially: (dynamic ball)
skeleton: |
"""
FIRST_LINE = 13


def skeleton(phases):
    return SCENE + "".join(f"  {phase}\n" for phase in phases.split(" | "))


@pytest.mark.parametrize(
    ("phases", "phase", "message"),
    [
        (
            "(dynamic box) (stable gripper box)",
            1,
            "(stable gripper box): 'box' already gets a mode in this phase, from (dynamic box) on line 13",
        ),
        ("(dynamic here)", 1, "(dynamic here): 'here' is a ghost and cannot have a mode"),
        ("(dynamic lid)", 1, "(dynamic lid): 'lid' is a part of 'box'; give the mode to the whole body"),
        (
            "(stable box gripper)",
            1,
            "(stable box gripper): 'gripper' is part of a robot and cannot have a mode;"
            " the object that gets the mode comes last",
        ),
        ("(stable arm box)", 1, "(stable arm box): 'arm' is a robot; name one of its parts, such as 'gripper'"),
        ("(stable box box)", 1, "(stable box box): 'box' cannot hold or support itself"),
        ("(stableOn lid box)", 1, "(stableOn lid box): 'box' cannot hold or support itself"),
        (
            "(stable lid ball) | (quasiStaticOn table box) | (stable ball table)",
            3,
            "(stable ball table): a cycle of holders, each carried by the next: table -> ball -> box -> table",
        ),
        (
            "(stableOn ball box)",
            1,
            "(stableOn ball box): the support comes first and must be a box, a cylinder or a mesh, "
            "but 'ball' is a sphere",
        ),
        (
            "(above link3 box)",
            1,
            "(above link3 box): the support comes first and must be a box, a cylinder or a mesh, "
            "but 'link3' is a part of a robot",
        ),
        (
            "(oppose finger1 gripper box)",
            1,
            "(oppose finger1 gripper box): the first two bodies must be fingers or spheres, but 'gripper' is neither",
        ),
        ("(oppose finger1 finger1 box)", 1, "(oppose finger1 finger1 box): 'finger1' is named twice"),
        ("(touch box box)", 1, "(touch box box): 'box' is named twice"),
        ("(contact ball ball)", 1, "(contact ball ball): 'ball' cannot be in contact with itself"),
        (
            "(contact lid box)",
            1,
            "(contact lid box): 'box' cannot be in contact with itself, and 'lid' and 'box' both belong to it",
        ),
        ("(bounce ball here)", 1, "(bounce ball here): 'here' is a ghost, and nothing can be in contact with a ghost"),
        (
            "(contact link0 lid)",
            1,
            "(contact link0 lid): neither 'link0' nor 'lid' ever moves; give one of them a mode, as in (dynamic ball)",
        ),
        (
            "(contact ball box) | (bounce box ball) | ()",
            2,
            "(bounce box ball): (contact ball box) on line 13 still holds; end it with until=2",
        ),
        (
            "(contact ball box until=3) | (contact_stick ball box) | ()",
            2,
            "(contact_stick ball box): (contact ball box until=3) on line 13 still holds; end it with until=2",
        ),
        (
            "(contact ball box) (contact_stick box ball)",
            1,
            "(contact_stick box ball): these two bodies already have (contact ball box) on line 13",
        ),
        (
            "(bounce ball box) (contact ball box) (bounce box ball) | ()",
            1,
            "(bounce box ball): these two bodies already have (bounce ball box) on line 13",
        ),
        (
            "(poseEq ball here) (poseEq there ball)",
            1,
            "(poseEq there ball): this contradicts (poseEq ball here) on line 13: 'there' and 'here' are 2 m apart",
        ),
        (
            "(positionEq gripper here) (poseEq gripper here) (poseEq gripper turned)",
            1,
            "(poseEq gripper turned): this contradicts (poseEq gripper here) on line 13:"
            " 'turned' and 'here' are 90° apart",
        ),
        (
            "(poseEq ball here) (positionEq ball box) (dynamic box)",
            1,
            "(positionEq ball box): this contradicts (poseEq ball here) on line 13: 'box' and 'here' are 1 m apart",
        ),
        (
            "(contact ball box until=2)",
            1,
            "(contact ball box until=2): 'until' must be a later phase, but this is the last one",
        ),
    ],
)
def test_contradictions(refusal, phases, phase, message):
    assert refusal(skeleton(phases)) == (FIRST_LINE + phase - 1, message)


@pytest.mark.parametrize("until", [-1, 1, 2, 3.5, 5])
def test_until_is_a_later_phase(refusal, until):
    literal = f"(contact ball box until={until})"
    message = f"{literal}: 'until' must be a later phase, from 3 to 4"
    assert refusal(skeleton(f"() | {literal} | () | ()")) == (FIRST_LINE + 1, message)


@pytest.mark.parametrize(
    "phases",
    [
        "(poseEq box there)",
        "(poseEq ball here) | (poseEq ball there)",
        "(poseEq ball there) (poseEq ball alsoThere)",
        "(poseEq ball here) (positionEq ball turned)",
        "(dynamic box) | (poseEq ball here) (poseEq ball box)",
        "(stable box ball) | (stable ball box) (dynamic ball)",
        "(contact ball box until=2) | (contact_stick ball box) | ()",
        "(contact ball box until=2) | (bounce ball box) | ()",
        "(contact ball box) (bounce ball box) | ()",
        "(contact ball box) | (dynamic box) (contact_stick ball box) | ()",
        "(contact ball box) (contact ball lid) | ()",
        "(contact finger1 table) | ()",
        "(contact lid table) | (dynamic box)",
        "(oppose finger1 ball box) (touch gripper here)",
    ],
)
def test_no_contradiction(read, phases):
    assert " | ".join(phase["do"] for phase in read(skeleton(phases)).document["skeleton"]) == phases


@pytest.mark.parametrize(
    ("robots", "name", "line", "cause"),
    [
        (["arm"], "arm", 2, "the name 'arm' is taken by a robot; choose another"),
        (["arm"], "link3", 2, "the name 'link3' is taken by a part of the robot 'arm'; choose another"),
        (["a", "b"], "b.finger1", 2, "the name 'b.finger1' is taken by a part of the robot 'b'; choose another"),
        (["gripper"], "box", 1, "the name 'gripper' is taken by a part of the robot 'gripper'; choose another"),
    ],
)
def test_name_clashes(refusal, robots, name, line, cause):
    entries = ", ".join(f"{robot}: {{model: panda}}" for robot in robots)
    assert refusal(f"robots: {{{entries}}}\nobjects: {{{name}: {{sphere: 1}}}}\nskeleton: ()") == (line, cause)


def test_parts_of_several_robots_need_their_robot(refusal):
    text = "robots: {left: {model: panda}, right: {model: floating_gripper}}\nskeleton: "
    literal = "(touch gripper right.finger1)"
    assert refusal(text + literal) == (2, f"{literal}: unknown body 'gripper'; did you mean 'left.gripper'?")
    assert "unknown body 'right.link1'" in refusal(text + "(touch left.link1 right.link1)")[1]


def test_a_robot_is_no_parent(refusal):
    text = "robots: {arm: {model: panda}}\nobjects: {tool: {sphere: 1, parent: gripper}}\nskeleton: ()"
    assert refusal(text) == (2, "a parent must be an object; to fix 'tool' to a robot, use (stable gripper tool)")
