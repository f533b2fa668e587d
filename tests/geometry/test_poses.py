"""Pose arithmetic against Pinocchio's."""

import numpy as np
import pinocchio as pin
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lgp_nlp.geometry import poses

quick = settings(derandomize=True, database=None, deadline=None, max_examples=50)


def arrays(size, bound):
    entry = st.floats(-bound, bound) | st.sampled_from([0.0, 1e-9, 1.0, -1.0])
    return st.tuples(*[entry] * size).map(np.array)


vectors = arrays(3, 5)
quats = arrays(4, 1).filter(lambda quat: np.linalg.norm(quat) > 0.1).map(lambda quat: quat / np.linalg.norm(quat))
any_pose = st.tuples(vectors, quats).map(np.concatenate)


def close(expected):
    return pytest.approx(expected, abs=1e-10)


def rotation(quat):
    return pin.Quaternion(*quat).matrix()


def se3(pose):
    return pin.SE3(rotation(pose[3:]), pose[:3])


@quick
@given(quats, quats, vectors)
def test_quaternion_algebra(a, b, vector):
    assert poses.matrix(a) == close(rotation(a))
    assert poses.multiply(a, b) == close(np.roll((pin.Quaternion(*a) * pin.Quaternion(*b)).coeffs(), 1))
    assert rotation(poses.conjugate(a)) == close(rotation(a).T)
    assert poses.rotate(a, vector) == close(rotation(a) @ vector)


@quick
@given(quats)
def test_a_matrix_gives_back_its_quaternion_up_to_sign(quat):
    found = poses.quaternion(rotation(quat))
    assert found * np.sign(found @ quat) == close(quat)


@quick
@given(vectors)
def test_exp(vector):
    assert rotation(poses.exp(vector)) == close(pin.exp3(vector))


@quick
@given(quats)
def test_log_is_the_shortest_rotation_vector(quat):
    vector = poses.log(quat)
    assert pin.exp3(vector) == close(rotation(quat))
    assert np.linalg.norm(vector) <= np.pi + 1e-12


@pytest.mark.parametrize("angle", [0, 1e-200, 1e-12, 1e-6, np.pi - 1e-9])
@pytest.mark.parametrize("sign", [1, -1])
def test_log_undoes_exp_to_full_precision(angle, sign):
    vector = angle * np.array([2, -1, 2]) / 3
    assert poses.log(sign * poses.exp(vector)) == pytest.approx(vector, rel=1e-14, abs=0)


@quick
@given(any_pose, any_pose, vectors)
def test_pose_algebra(a, b, point):
    assert poses.to_world(a, point) == close(se3(a).act(point))
    assert poses.to_local(a, point) == close(se3(a).actInv(point))
    assert se3(poses.compose(a, b)).homogeneous == close((se3(a) * se3(b)).homogeneous)
    assert se3(poses.inverse(a)).homogeneous == close(se3(a).inverse().homogeneous)
    assert se3(poses.relative(a, b)).homogeneous == close(se3(a).actInv(se3(b)).homogeneous)


@quick
@given(any_pose, any_pose)
def test_turn_is_in_world_axes(a, b):
    assert pin.exp3(poses.turn(a, b)) @ rotation(a[3:]) == close(rotation(b[3:]))


@quick
@given(any_pose, any_pose, st.floats(0, 1))
def test_blend_takes_the_short_way(a, b, share):
    assume(abs(a[3:] @ b[3:]) > 1e-3)  # half a turn has two short ways
    found = poses.blend(a, b, share)
    assert found[:3] == close((1 - share) * a[:3] + share * b[:3])
    assert rotation(found[3:]) == close(pin.Quaternion(*a[3:]).slerp(share, pin.Quaternion(*b[3:])).matrix())


def test_unit_leaves_zero_alone():
    assert poses.unit(np.array([[3.0, 0, 4], [0, 0, 0]])) == close(np.array([[0.6, 0, 0.8], [0, 0, 0]]))


SAMPLES = {
    "quat": lambda rng: poses.unit(rng.normal(size=4)),
    "pose": lambda rng: np.r_[rng.normal(size=3), poses.unit(rng.normal(size=4))],
    "vector": lambda rng: rng.normal(size=3),
    "matrix": lambda rng: pin.exp3(rng.normal(size=3)),
    "share": lambda rng: rng.random(),
}


@pytest.mark.parametrize(
    ("function", "kinds"),
    [
        (poses.multiply, "quat quat"),
        (poses.conjugate, "quat"),
        (poses.matrix, "quat"),
        (poses.quaternion, "matrix"),
        (poses.rotate, "quat vector"),
        (poses.exp, "vector"),
        (poses.log, "quat"),
        (poses.turn, "pose pose"),
        (poses.to_world, "pose vector"),
        (poses.to_local, "pose vector"),
        (poses.compose, "pose pose"),
        (poses.inverse, "pose"),
        (poses.relative, "pose pose"),
        (poses.blend, "pose pose share"),
    ],
)
def test_each_argument_broadcasts_over_its_own_axis(function, kinds):
    rng = np.random.default_rng(0)
    batches = [np.array([SAMPLES[kind](rng) for _ in range(2 + n)]) for n, kind in enumerate(kinds.split())]
    grid = np.ix_(*(range(len(batch)) for batch in batches))
    found = function(*(batch[index] for batch, index in zip(batches, grid, strict=True)))
    for index in np.ndindex(*map(len, batches)):
        assert found[index] == close(function(*(batch[i] for batch, i in zip(batches, index, strict=True))))
    assert len(function(*(batch[:0] for batch in batches))) == 0
