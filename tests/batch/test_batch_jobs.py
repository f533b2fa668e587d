"""Paths, sweeps and the identity of jobs."""

import json
import shutil

import pytest
from batch_helpers import BOUNCE, FALL, HEIGHT, write

import lgp_nlp
from lgp_nlp.batch.jobs import Jobs
from lgp_nlp.batch.numbers import numbers_of
from lgp_nlp.batch.sweep import Sweep, parse_parameter
from lgp_nlp.examples import example_files
from lgp_nlp.files import shipped
from lgp_nlp.reader.read import embed, unembed


def jobs(file, *varied, seeds=1, **sampling):
    return list(Jobs([file], Sweep(tuple(map(parse_parameter, varied)), **sampling), seeds))


def ids(*arguments, **options):
    return [job.id for job in jobs(*arguments, **options)]


def variant(file, *varied):
    (job,) = jobs(file, *varied)
    return unembed(job.task)


@pytest.mark.parametrize("name", example_files())
def test_every_number_of_an_example_can_be_set_to_itself(name):
    task = lgp_nlp.load_task(name)
    numbers, data = numbers_of(task), json.loads(json.dumps(embed(task)))
    for slot in numbers.values():
        if slot.value is not None:
            slot.put(data["document"], slot.value)
    assert {path: slot.value for path, slot in numbers_of(unembed(data)).items()} == {
        path: slot.value for path, slot in numbers.items()
    }


def test_numbers_that_the_file_states_or_leaves_out():
    varied = "objects.box.rpy_deg.yaw=30", "skeleton.3.steps=10", "robots.panda.start.2=-0.9", "costs.force=2"
    task = variant("push_with_stick", *varied, "objects.stick.mass=0.3", "skeleton.2.contact_slide.friction=0.25")
    assert task.document["objects"]["box"]["rpy_deg"] == [0, 0, 30]
    assert (task.steps, task.robots["panda"].start[1], task.costs.force) == (50, -0.9, 2)
    assert task.objects["stick"].mass == 0.3
    (contact,) = task.of_kind("contact")
    assert (contact.text, contact.line) == ("(contact_slide stick box friction=0.25)", 12)
    assert lgp_nlp.load_task("push_with_stick").document["objects"]["box"].get("rpy_deg") is None


def test_one_parameter_may_set_several_numbers():
    task = variant("bouncing_ball", "skeleton.*.elasticity=0.5", "objects.ball.position.x,objects.floor.position.x=2")
    assert [literal.options["elasticity"] for literal in task.of_kind("contact")] == [0.5] * 4
    assert [entry["position"][0] for entry in task.document["objects"].values()] == [2, 2]


def test_a_predicate_that_is_twice_in_a_phase_is_counted():
    text = FALL.replace("timing", "  wall: {box: [1, 1, 1], position: [3, 0, 1]}\ntiming")
    text = text.replace("(dynamic ball)", "(dynamic ball) (contact ball floor Friction=1) (contact ball wall)")
    task = variant(write("two.yaml", text), "initially.contact.1.friction=0.1", "initially.contact.2.friction=0.2")
    assert [literal.options["friction"] for literal in task.of_kind("contact")] == [0.1, 0.2]


def test_a_bad_path_gets_the_nearest_one():
    with pytest.raises(lgp_nlp.InputError, match=r"did you mean 'skeleton\.2\.contact_slide\.friction'"):
        jobs("push_with_stick", "skeleton.2.contact.frction=1")
    with pytest.raises(lgp_nlp.InputError, match=r"'objects\.box\.position\.x' is varied twice"):
        jobs("push_with_stick", "objects.*.position.x=1", "objects.box.position.x=2")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a", "expected PATH="),
        ("a=", "expected PATH="),
        ("a=1:2:3:4", "expected PATH="),
        ("a=1,x", "must be a number, not 'x'"),
        ("a=nan", "finite"),
        ("a=0,5:1,5:3", "decimal comma"),
        ("a=2:1:3", "LOW must be below HIGH"),
        ("a=0:1:0.1", "COUNT"),
        ("a=0:1:999999", "COUNT"),
    ],
)
def test_bad_values(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_parameter(text)


def test_a_grid_has_the_numbers_that_a_person_would_type():
    assert repr(parse_parameter("a=-0.3:0.3:7").values) == "(-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3)"


def test_samples_fill_their_ranges_independently():
    points = list(Sweep((parse_parameter("a=0:1"), parse_parameter("b=-2:2")), samples=400))
    assert all(0 <= a < 1 and -2 <= b < 2 for a, b in points)
    assert all(70 < sum((a < 0.5, b < 0) == (i, j) for a, b in points) < 130 for i in (0, 1) for j in (0, 1))


def test_a_larger_sweep_contains_the_smaller_one():
    file, other = write("a.yaml", BOUNCE), "skeleton.1.bounce.friction=0:1"
    assert set(ids(file, f"{HEIGHT}=0.7:1.4:4")) < set(ids(file, f"{HEIGHT}=0.7:1.4:10", seeds=2))
    few = ids(file, f"{HEIGHT}=1:2", other, samples=3)
    assert few == ids(file, other, f"{HEIGHT}=1:2", samples=9)[:3]
    assert not set(few) & set(ids(file, f"{HEIGHT}=1:2", other, samples=3, seed=1))


def test_identity_is_the_task_and_the_seed():
    first, second = ids(write("a.yaml", FALL), "objects.floor.position.z=-1", "timing.steps_per_phase=5", seeds=2)
    edited = FALL.replace("floor: {", "floor: {position: [0, 0, -1.0], ").replace("phase: 4", "phase: 5")
    assert first != second
    assert ids(write("else/b.yaml", f"# A note\ndescription: Falls.\n{edited}")) == [first]
    assert ids(write("a.yaml", edited.replace("mass: 1", "mass: 1.0000001"))) != [first]


@pytest.mark.filterwarnings("ignore:.*convex hull")
def test_a_job_carries_its_meshes_and_is_identified_by_their_content(tmp_path):
    shutil.copytree(shipped("skeletons"), "copy")
    (job,) = jobs("copy/place_mesh.yaml")
    assert [job.id] == ids("place_mesh")
    with open("copy/meshes/spacer.obj", "a") as mesh:
        mesh.write("\nv 0 0 900\nf 1 2 -1\n")
    assert [job.id] != ids("copy/place_mesh.yaml")
    shutil.rmtree("copy")
    assert str(tmp_path) not in json.dumps(job.task)
    assert unembed(json.loads(json.dumps(job.task))).objects["spacer"].shape.vertices
