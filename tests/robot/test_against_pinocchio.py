"""Every robot of example-robot-data, as we load it and as Pinocchio's own loader does."""

import warnings
from importlib.metadata import distribution
from pathlib import Path
from xml.etree import ElementTree

import coal
import numpy as np
import pinocchio as pin
import pytest

import lgp_nlp
from lgp_nlp.geometry import hulls, poses
from lgp_nlp.geometry.shapes import core_extents
from lgp_nlp.robot import assemble
from lgp_nlp.robot.load import load_robot

SHARE = Path(str(distribution("example-robot-data").locate_file("cmeel.prefix/share")))
FILES = sorted((SHARE / "example-robot-data").rglob("*.urdf"))
REFUSED = {
    "alex_psyonic_hands": "unknown joint 'index_q1'",
    "tiago_dual": "more moving joints than the limit",
    "ur3": "has no <link>",
}
AXES = np.vstack([np.eye(3), -np.eye(3)])


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    """Leave out what takes the time and is not compared: refining a simplified hull, and choosing pairs to test."""
    monkeypatch.setattr(hulls, "_MOST_PLANES", 6)
    monkeypatch.setattr(assemble, "pairs_to_test", lambda *_: ())
    yield
    assemble.assemble.cache_clear()


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parents[1].name}/{file.stem}")
def test_frames_limits_and_shapes(file):
    document = {"robots": {"robot": {"model": file}}, "skeleton": "()", "limits": {"position": True}}
    if file.stem in REFUSED:
        with pytest.raises(lgp_nlp.InputError, match=REFUSED[file.stem]):
            lgp_nlp.load_task(document)
        return
    with warnings.catch_warnings(record=True, action="always") as caught:
        task = lgp_nlp.load_task(document)
    assert len(caught) <= 3
    ours, theirs = load_robot(task.robots["robot"], task.limits, ""), pin.buildModelFromUrdf(str(file))
    text = ElementTree.parse(file).getroot()
    compare_limits(ours, task.robots["robot"].description, theirs, text)

    q, data = np.random.default_rng(0).uniform(-3, 3, len(ours.joint_names)), theirs.createData()
    values = dict(zip(list(ours.model.names)[1:], ours.coupling @ q + ours.rest, strict=True))
    turned = np.array([values[name] for name in list(theirs.names)[1:]])
    pin.framesForwardKinematics(theirs, data, pin.integrate(theirs, pin.neutral(theirs), turned))
    joints = ours.frames_at(q)
    for frame in ours.frames:
        pose = poses.compose(joints[frame.joint], frame.offset)
        expected = data.oMf[theirs.getFrameId(frame.name.removesuffix("#origin"), pin.FrameType.BODY)]
        assert np.abs(pose[:3] - expected.translation).max() < 1e-9
        assert np.abs(poses.matrix(pose[3:]) - expected.rotation).max() < 1e-9
    assert pin.computeTotalMass(ours.model) == pytest.approx(pin.computeTotalMass(theirs))
    compare_shapes(ours, joints, theirs, data, file)


def compare_limits(ours, description, theirs, text):
    """Pinocchio knows <limit> alone, so ours are narrower where the file has more to say."""
    narrowed = {joint.get("name") for joint in text.iterfind("joint[safety_controller]")}
    narrowed |= {tag.get("name") for tag in text.iterfind("ros2_control/joint")}
    narrowed |= {tag.get("joint") for tag in text.iterfind("joint/mimic")}
    stated = {joint.name: joint for joint in description.joints}
    for index, name in enumerate(ours.joint_names):
        joint = theirs.joints[theirs.getJointId(name)]
        ends = [theirs.lowerPositionLimit[joint.idx_q], theirs.upperPositionLimit[joint.idx_q]]
        lower, upper = np.clip(ends, -1e6, 1e6) if joint.nq == 1 else (-np.inf, np.inf)
        rates = theirs.velocityLimit[joint.idx_v], theirs.effortLimit[joint.idx_v]
        speed, torque = (min(rate, 1e6) if 0 < rate < np.inf else np.inf for rate in rates)
        assert (stated[name].lower, stated[name].upper) == pytest.approx((lower, upper))
        found = -ours.lower[index], ours.upper[index], ours.speed[index], stated[name].torque
        if name in narrowed:
            assert np.all(np.array(found) <= (-lower, upper, speed, torque))
        else:
            assert found == pytest.approx((-lower, upper, speed, torque))


def compare_shapes(ours, joints, theirs, data, file):
    """How far each of Pinocchio's shapes reaches along its own axes, one of ours does too, and none of ours is left."""
    geometry = pin.buildGeomFromUrdf(theirs, str(file), pin.COLLISION, package_dirs=[str(SHARE), str(file.parent)])
    unmatched = {link.name for link in ours.links}
    for shape in geometry.geometryObjects:
        solid, place = shape.geometry, data.oMi[shape.parentJoint] * shape.placement
        solid.computeLocalAABB()
        expected = np.r_[solid.aabb_local.max_, -solid.aabb_local.min_]
        if (expected[:3] + expected[3:]).min() == 0:
            continue
        reach = {}
        for link in ours.links:
            if link.name.partition("#")[0] == theirs.frames[shape.parentFrame].name:
                pose, directions = poses.compose(joints[link.joint], link.offset), AXES @ place.rotation.T
                extents = core_extents(link.shape, directions @ poses.matrix(pose[3:])) + link.shape.radius
                if (link.shape.kind == "hull") == isinstance(solid, coal.BVHModelBase | coal.ConvexBase):
                    reach[link.name] = extents + directions @ (pose[:3] - place.translation)
        within = {name: extents for name, extents in reach.items() if np.all(extents < expected + 1e-6)}
        assert within, shape.name
        assert np.max(list(within.values()), axis=0) == pytest.approx(expected, abs=1e-6), shape.name
        unmatched -= set(within)
    assert not unmatched
