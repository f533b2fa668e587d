"""The stable grasp in KOMO, from PyPI's `robotic`: a live peer, and a yardstick for the machine.

It has our scene, its own Panda and as many steps as the authors' demo. Run alone, it prints its solver's CPU seconds.
"""

import sys
import time


def seconds(seed: int) -> float:
    import robotic as ry

    ry.rnd_seed(seed)
    scene = ry.Config()
    scene.addFile(ry.raiPath("panda/panda.g"))
    scene.getFrame("panda_base").setPosition([0, 0.5, 0.65]).setQuaternion([1, 0, 0, -1])
    scene.getFrame("panda_coll0").setContact(0)  # the base stands in the table
    scene.setJointState([0, -1, 0, -2, 0, 2, 0], [f"panda_joint{number}" for number in range(1, 8)])
    scene.addFrame("table").setShape(ry.ST.ssBox, [1, 2, 0.1, 0.02]).setPosition([0, 0, 0.6]).setContact(1)
    for name, height in (("stick", 0.7), ("target", 0.9)):
        frame = scene.addFrame(name).setShape(ry.ST.capsule, [0.6, 0.02]).setPosition([-0.3, 0.2, height])
        frame.setQuaternion([1, 1, 0, 0]).setContact(int(name == "stick"))
    for name, side in (("tip1", 1), ("tip2", -1)):
        scene.addFrame(name, "gripper").setShape(ry.ST.sphere, [0.03]).setRelativePosition([0.07 * side, 0, 0])
    komo = ry.KOMO(scene, 2, 40, 2, True)
    komo.addControlObjective([], 2, 1.0)
    komo.addObjective([], ry.FS.accumulatedCollisions, [], ry.OT.eq, [1.0])
    komo.addObjective([], ry.FS.jointLimits, [], ry.OT.ineq, [1.0])
    komo.addModeSwitch([1, -1], ry.SY.stable, ["gripper", "stick"], True)
    komo.addObjective([1], ry.FS.oppose, ["tip1", "tip2", "stick"], ry.OT.eq, [10.0])
    komo.addObjective([2], ry.FS.poseDiff, ["stick", "target"], ry.OT.eq, [10.0])
    komo.addObjective([2], ry.FS.qItself, [], ry.OT.eq, [10.0], [], 1)
    started = time.process_time()
    result = ry.NLP_Solver(komo.nlp(), verbose=0).solve()
    spent = time.process_time() - started
    if not result.feasible:
        sys.exit(f"KOMO did not solve it: {result}")
    return spent


if __name__ == "__main__":
    print(seconds(int(sys.argv[1])))
