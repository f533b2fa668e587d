"""A goal in place of a skeleton, and its refusals."""

import pytest
import yaml

import lgp_nlp
from lgp_nlp.reader.found import skeleton_text, with_skeleton

SCENE = """\
robots:
  panda: {model: panda}
objects:
  table: {box: [1, 1, 0.04], position: [0.5, 0, -0.02]}
  a: {box: [0.05, 0.05, 0.05], on: table, position: [0.5, 0.2]}
  b: {box: [0.05, 0.05, 0.05], on: table, position: [0.5, -0.2]}
  mark: {box: [0.05, 0.05, 0.05], position: [0.4, 0, 0.025], ghost: true}
  lid: {box: [0.1, 0.1, 0.01], position: [0.8, 0, 0.2], hinge: {axis: [0, 1, 0], range_deg: [0, 90]}}
"""


def loaded(tmp_path, ending):
    (tmp_path / "goal.yaml").write_text(SCENE + ending)
    return lgp_nlp.load_task(tmp_path / "goal.yaml")


def test_a_line_and_a_list_say_the_same(tmp_path):
    line = loaded(tmp_path, "goal: (stableOn a b) (home panda)")
    listed = loaded(tmp_path, "goal:\n  - (stableOn a b)\n  - (home panda)")
    assert [each.text for each in line.goal] == [each.text for each in listed.goal]
    assert [each.line for each in listed.goal] == [10, 11]
    assert lgp_nlp.load_task(listed.document).document == listed.document


@pytest.mark.parametrize(
    ("ending", "line", "cause"),
    [
        ("goal: (stableOn a bb)", 9, "did you mean 'b'"),
        ("goal: (dynamic a)", 9, "a goal takes only"),
        ("goal: (positionEq gripper mark)", 9, "names a part of a robot"),
        ("goal: (stableOn table mark)", 9, "ghost"),
        ("goal:\n  - (stableOn a b)\n  - (stableOn table b)", 11, "cannot also stand"),
        ("goal: (stableOn a b) (stableOn b a)", 9, "a cycle of supports"),
        ("goal: (jointAt lid deg=120)", 9, "range"),
        ("goal: (stableOn a b)\nskeleton: [()]", 10, "both 'goal' and 'skeleton'"),
        ("goal: (stableOn a b)\ninitially: (stableOn table a)", 10, "initially"),
        ("goal: (stableOn a b)\nforbid: [psuh]", 10, "or 'push' or"),
        ("skeleton: [()]\nforbid: [push]", 10, "goal"),
        ("goal: ()", 9, "goal"),
    ],
)
def test_a_bad_goal_is_refused_with_its_line(tmp_path, ending, line, cause):
    with pytest.raises(lgp_nlp.InputError, match=cause) as refusal:
        loaded(tmp_path, ending)
    assert refusal.value.line == line


@pytest.mark.parametrize("name", ["no", "1", "a: b", "#x", "ü'\"", "{[,"])
def test_any_name_survives_the_written_skeleton(tmp_path, name):
    document = yaml.safe_load(SCENE.replace(" on:", " 'on':")) | {"goal": "(stableOn a b)", "description": f"{name}\n-"}
    document["objects"][name] = {"sphere": 0.01, "position": [2, 2, 2]}
    task = with_skeleton(lgp_nlp.load_task(document), "", [{"do": "(stable gripper b)"}, {"do": "()", "steps": 3}])
    (tmp_path / "found.yaml").write_text(skeleton_text(task, str(tmp_path)), encoding="utf-8")
    assert lgp_nlp.load_task(tmp_path / "found.yaml").document == task.document
