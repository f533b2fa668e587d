"""The tape and its chain rule, on equations small enough to differentiate on paper."""

import casadi as ca
import numpy as np
import pytest
from numpy.testing import assert_allclose

from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.program.compiled import Compiled
from lgp_nlp.program.graph import Probe
from lgp_nlp.program.hook import Hook, evaluate
from lgp_nlp.program.program import Label, Program, Track
from lgp_nlp.program.tape import slots

LABEL = Label("rule", None, 1, (), 0, "m")


def times(a, b):
    return a * b


def scaled(a, factor: Known):
    return a * factor


def total(*terms):
    return sum(terms)


def linearised(program, *signals):
    for signal in signals:
        program.equal(signal, 1.0, LABEL)
    compiled = Compiled(program, program.terms)
    x = program.values[compiled.variables]
    return compiled.rows(x), compiled.functions.slopes(x, compiled.parameters).full().T


def test_the_chain_rule_spans_levels_and_arguments_given_twice():
    program = Program()
    x, y = (program.variable((name, 0), [0], start)[0] for name, start in (("x", 2.0), ("y", 5.0)))
    square = program.call(times, x, x)
    cubic = program.call(times, square, y)
    mixed = program.call(total, cubic, x, square, program.call(scaled, y, program.constant(7)))
    values, slopes = linearised(program, mixed, y, square, square, program.constant(3))
    assert_allclose(values, [61, 5, 4, 4, 3])
    assert_allclose(slopes, [[25, 11], [0, 1], [4, 0], [4, 0], [0, 0]])


def test_parts_of_a_signal_keep_their_own_derivatives():
    program = Program()
    x = program.variable(("x", 0), [0], [1.0, 2.0, 3.0])[0]
    values, slopes = linearised(program, program.call(times, x.part(0, 2), x.part(1, 2)).part(1, 1))
    assert_allclose(values, [6])
    assert_allclose(slopes, [[0, 3, 2]])


def test_equal_calls_and_constants_share_their_slots_but_inputs_do_not():
    program = Program()
    x = program.input(2.0)
    assert program.call(times, x, program.constant(3)) == program.call(times, x, program.constant(3.0))
    assert program.input(2.0) != x


def test_a_probe_follows_its_inputs_after_the_tape_has_grown():
    program = Program()
    x = program.input(2.0)
    probe = Probe(program, slots([program.call(times, x, x)]))
    assert probe() == 4
    program.input(np.ones(10_000))
    program.values[x.start] = 3
    assert probe() == 9


def test_programs_that_differ_only_in_numbers_share_functions_and_keep_their_numbers():
    found = []
    for factor in (2.0, 5.0):
        program = Program()
        x = program.variable(("x", 0), [0], 1.0)[0]
        program.equal(program.call(scaled, x, program.constant(factor)), 1.0, LABEL)
        found.append(Compiled(program, program.terms))
    assert found[0].functions is found[1].functions
    assert [compiled.rows(np.array([3.0]))[0] for compiled in found] == [6, 15]


def test_each_kind_of_term_is_violated_and_costs_as_it_should():
    program = Program()
    x = program.variable(("x", 0), [0], [-1.0, 2.0])[0]
    program.equal(x, 10.0, LABEL._replace(rule="equal"))
    program.positive(x, 10.0, LABEL._replace(rule="positive"))
    program.cost(x, 4.0, LABEL._replace(rule="cost"))
    compiled = Compiled(program, program.terms)
    rows = compiled.rows(program.values[compiled.variables])
    assert_allclose(compiled.violations(rows), [10, 20, 10, 0, 0, 0])
    assert_allclose(compiled.residuals(rows) ** 2, [0, 0, 0, 0, 4, 16])
    assert [compiled.label(row).rule for row in (1, 2, 5)] == ["equal", "positive", "cost"]


def test_assigning_interpolates_between_steps_and_respects_bounds():
    program = Program()
    program.variable(("x", 0), [0, 1, 2, 3, 6], 0.0, bounds=(-1, 3.5))
    program.variable(("y", 0), [0], 9.0)
    program.assign({("x", 0): Track(np.array([1.0, 5.0]), np.array([[0.0], [4.0]]))})
    assert_allclose(program.tracks()["x", 0].values.ravel(), [0, 0, 1, 2, 3.5])
    assert program.tracks()["y", 0].values == 9


def test_a_hook_is_a_casadi_function():
    hook = Hook("reverse", [ca.Sparsity.dense(3)], [ca.Sparsity.dense(3)], lambda x: [x[::-1]])
    x = ca.MX.sym("x", 3)
    assert evaluate(ca.Function("f", [x], [2 * hook(x)]), [1, 2, 3]) == pytest.approx([6, 4, 2])
