"""Conditions that users define: solved, checked, and refused when they are faulty."""

import math
import re
from dataclasses import replace
from pathlib import Path

import casadi as ca
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from lgp_nlp.checker import check
from lgp_nlp.errors import InputError, LgpError
from lgp_nlp.model.vocabulary import SIGNATURES, spellings
from lgp_nlp.predicates.custom import condition
from lgp_nlp.predicates.definition import DEFINITIONS
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program.compiled import Compiled
from lgp_nlp.reader.read import task_from_dict
from lgp_nlp.scene.scene import Scene
from lgp_nlp.solver.multistart import solve

PAGE = Path(__file__).parents[2] / "docs" / "predicates.md"
MARK = {"sphere": 0.01, "position": [0.3, 0.1, 0.4], "rpy_deg": [10, 20, 30], "ghost": True}


@pytest.fixture(autouse=True)
def restored_registries():
    kept = [(registry, dict(registry)) for registry in (SIGNATURES, DEFINITIONS)]
    yield
    for registry, content in kept:
        registry.clear()
        registry.update(content)


def task_with(literals):
    hand = {"model": "floating_gripper", "position": [0, 0, 1]}
    document = {"robots": {"hand": hand}, "objects": {"mark": MARK}, "skeleton": [{"do": literals, "steps": 5}]}
    return task_from_dict(document)


def end_of(literals):
    plan = solve(task_with(literals), seed=0, time_limit=20)
    assert plan.feasible
    return plan.poses["hand"][-1]


def rows_at_start(task):
    problem = Problem(Scene(task))
    compiled = Compiled(problem, [term for term in problem.terms if term.kind != "cost"])
    return compiled.rows(problem.values[compiled.variables]) / compiled.scale


def define_over(**settings):
    @condition("rightOver", **settings)
    def right_over(body, mark, *, height=0.2):
        return body.position - mark.position - ca.vertcat(0, 0, height)


def define_higher():
    @condition("higher", inequality=True)
    def higher(body, *, z=0):
        return body.position[2] - z


@pytest.mark.parametrize(
    ("literal", "z"), [("(rightOver gripper mark)", 0.6), ("(RIGHT_OVER gripper mark Height=.5)", 0.9)]
)
def test_an_equality_is_met_with_its_option(literal, z):
    define_over()
    assert_allclose(end_of(literal)[:3], [0.3, 0.1, z], atol=1e-3)


@pytest.mark.parametrize(("z", "reached"), [(1.3, 1.3), (0.5, 1.0)])
def test_an_inequality_moves_things_only_where_it_binds(z, reached):
    define_higher()
    assert_allclose(end_of(f"(higher gripper z={z})")[:3], [0, 0, reached], atol=1e-3)


def test_a_tight_tolerance_is_met_too():
    define_over(tolerance=1e-6)
    assert_allclose(end_of("(rightOver gripper mark)")[:3], [0.3, 0.1, 0.6], atol=1e-6, rtol=0)


def test_a_frame_takes_matrix_products_indices_and_casadi_functions():
    @condition("everything")
    def everything(a, b, *, angle=0.5):
        between = b.position - a.position
        return [
            b.rotation.T @ between,
            b.rotation @ [1, 0, 0] - np.array([0, 0, 1]),
            b.rotation[0, 1],
            b.rotation[:, 2].T @ between,
            ca.norm_2(between[:2]) * ca.cos(angle),
            0,
        ]

    rotation, between = (
        Rotation.from_euler("xyz", MARK["rpy_deg"], degrees=True).as_matrix(),
        np.array([0.3, 0.1, -0.6]),
    )
    scalars = rotation[0, 1], rotation[:, 2] @ between, np.hypot(0.3, 0.1) * np.cos(2), 0
    expected = np.r_[rotation.T @ between, rotation[:, 0] - (0, 0, 1), scalars]
    assert_allclose(rows_at_start(task_with("(everything gripper mark angle=2)")), expected, atol=1e-12)


def test_the_rows_carry_the_name_and_the_unit():
    define_over(unit="ell")
    task = task_with("(right_over gripper mark)")
    (label,) = (term.label for term in Problem(Scene(task)).terms if term.kind == "equal")
    assert label == ("rightOver", task.literals[0], 0, ("gripper", "mark"), 5, "ell")


@pytest.mark.parametrize(
    ("literal", "lift", "errors"),
    [
        ("(rightOver gripper mark)", 0.0005, []),
        ("(rightOver gripper mark)", 0.02, [0.02]),
        ("(rightOver gripper mark)", -0.02, [0.02]),
        ("(higher gripper z=1.3)", 0.02, []),
        ("(higher gripper z=1.3)", -0.02, [0.02]),
    ],
)
def test_the_check_catches_a_spoiled_plan(literal, lift, errors):
    define_over()
    define_higher()
    plan = solve(task_with(literal), seed=0)
    poses = plan.poses["hand"].copy()
    poses[-1, 2] += lift
    found = check(Scene(plan.task), replace(plan.motion, poses={"hand": poses}))
    assert [violation.error for violation in found] == pytest.approx(errors, abs=1e-4)
    assert [(v.literal, v.step, v.unit, v.tolerance) for v in found] == [(literal, 5, "m", 1e-3)] * len(errors)


def test_a_condition_that_cannot_hold_is_reported():
    condition("nowhere", unit="m²")(lambda body: ca.sumsqr(body.position) + 1)
    plan = solve(task_with("(nowhere gripper)"), seed=0, time_limit=20)
    assert plan.status == "infeasible"
    assert (plan.violations[0].literal, plan.violations[0].unit) == ("(nowhere gripper)", "m²")


def test_a_task_keeps_the_definition_that_it_was_read_with():
    define_higher()
    before = task_with("(higher gripper z=0.25)")
    condition("higher")(lambda body, other: body.position[2] - other.position[2])
    assert rows_at_start(before) == pytest.approx([0.75])
    assert rows_at_start(task_with("(higher gripper mark)")) == pytest.approx([0.6])


def test_the_decorator_returns_the_function():
    def low(body):
        return body.position[2]

    assert condition("low")(low) is low


@pytest.mark.parametrize(
    ("literal", "message"),
    [
        ("(rightOvr gripper mark)", "did you mean 'rightOver'?"),
        ("(rightOver gripper)", "expected 2 bodies, as in (rightOver body mark height=0.2), not 1"),
        ("(rightOver gripper mark hight=1)", "unknown option 'hight'; did you mean 'height'?"),
    ],
)
def test_a_wrong_use_is_explained_like_that_of_a_built_in_predicate(literal, message):
    define_over()
    with pytest.raises(InputError, match=re.escape(message)):
        task_with(literal)


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("two words", {}, "must be one word of letters, digits and underscores, not 'two words'"),
        ("pose_eq", {}, "'pose_eq' is the built-in predicate poseEq"),
        ("contactSlide", {}, "'contactSlide' is the built-in predicate contact"),
        (len, {}, "condition needs the name of the predicate"),
        ("mine", {"tolerance": 0}, "the tolerance of 'mine' must be a positive number, not 0"),
        ("mine", {"tolerance": "1mm"}, "the tolerance of 'mine' must be a positive number, not '1mm'"),
    ],
)
def test_a_faulty_name_or_tolerance_is_refused(name, settings, message):
    with pytest.raises(LgpError, match=re.escape(message)):
        condition(name, **settings)


@pytest.mark.parametrize(
    ("define", "message"),
    [
        (lambda: 0, "'mine' must take at least one body"),
        (lambda *bodies: 0, "and not take *bodies"),
        (lambda a, **options: 0, "and not take **options"),
        (lambda a, z=1: 0, "the body 'z' of 'mine' cannot have a default; to make it an option, put * before it"),
        (lambda a, *, z: 0, "the option 'z' of 'mine' needs a number as its default"),
        (lambda a, *, z="high": 0, "the option 'z' of 'mine' needs a number as its default"),
        (lambda a: None, "'mine' must return an expression or a list of them, not None"),
        (lambda a: [], "'mine' returns nothing that depends on its bodies"),
        (lambda a, *, z=1: z, "'mine' returns nothing that depends on its bodies"),
        (lambda a: a.position[2] >= 1, "'mine' returns a comparison"),
        (lambda a: a.position[0] - math.cos(a.position[2]), "'mine' gives NaN, as functions from math do"),
        (lambda a: max(a.position[2], 0), "use casadi.if_else, fmin and fmax"),
        (lambda a: a.position @ a.position, "write u.T @ v"),
    ],
)
def test_a_faulty_definition_is_refused_and_leaves_no_predicate(define, message):
    with pytest.raises(LgpError, match=re.escape(message)):
        condition("mine")(define)
    assert "mine" not in {*SIGNATURES, *DEFINITIONS}


def test_the_documented_example_runs_and_does_what_it_says(capsys):
    (code,) = re.findall(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    names = {}
    exec(code, names)
    plan = names["plan"]
    pose, poster = plan.poses["torch"][-1], plan.task.objects["poster"].pose[:3]
    beam = Rotation.from_quat(pose[[4, 5, 6, 3]]).apply([0, 0, 1])
    assert capsys.readouterr().out == "feasible\n"
    assert_allclose(pose[:3] + 0.4 * beam, poster, atol=1e-3)


def test_the_page_describes_every_predicate():
    page = PAGE.read_text(encoding="utf-8")
    assert [name for name in spellings() if not re.search(rf"`\(?{name}[ `]", page)] == []
