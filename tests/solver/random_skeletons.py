"""Skeletons of random literals. Most make no sense, but the reader accepts them."""

import numpy as np

import lgp_nlp

BODY = {"mass": 0.3, "inertia": [0.0004, 0.0004, 0.0004]}
OBJECTS = {
    "table": {"box": [1.2, 1.2, 0.1], "position": [0.3, 0, -0.05]},
    "block": {"box": [0.06, 0.06, 0.1], "position": [0.5, 0.1, 0.05], **BODY},
    "knob": {"parent": "block", "sphere": 0.02, "position": [0, 0, 0.06]},
    "ball": {"sphere": 0.03, "position": [0.45, -0.15, 0.3], **BODY},
    "rod": {"capsule": {"length": 0.2, "radius": 0.02}, "position": [0.3, 0.3, 0.12], **BODY},
    "mark": {"sphere": 0.01, "position": [0.55, -0.05, 0.2], "ghost": True},
}
ROBOTS = [
    {},
    {"hand": {"model": "floating_gripper", "position": [0.3, 0, 0.5]}},
    {"arm": {"model": "panda", "start": [0, -0.6, 0, -2, 0, 1.6, 0]}},
    {"arm": {"model": "panda", "fingers": "moving", "start": [0, -0.6, 0, -2, 0, 1.6, 0]}},
]
FORMS = [
    "(stable {any} {body})",
    "(oppose finger1 finger2 {solid}) (stable gripper {body})",
    "(oppose {round} {round} {any})",
    "(stableOn {box} {body})",
    "(quasiStaticOn {box} {body})",
    "(dynamic {body})",
    "(dynamic {body})",
    "(contact {any} {solid} friction={mu})",
    "(contact_stick {any} {solid} until={phase})",
    "(contact_complementary {any} {solid} friction={mu})",
    "(contact_complementary_stick {any} {solid})",
    "(bounce {any} {solid} friction={mu})",
    "(bounce_stick {any} {solid})",
    "(poseEq {any} mark)",
    "(positionEq {any} {any})",
    "(touch {any} {solid})",
    "(above {box} {any})",
]


class Words(dict):
    def __init__(self, rng):
        self.rng = rng

    def __missing__(self, role):
        bodies = ["block", "ball", "rod"]
        choices = {
            "body": bodies,
            "solid": [*bodies, "knob", "table"],
            "any": [*bodies, "knob", "table", "gripper", "finger1", "finger2", "link5"],
            "round": ["finger1", "finger2", "ball", "knob"],
            "box": ["table", "table", "block"],
            "mu": [0, 0.5],
            "phase": [2, 3],
        }
        return self.rng.choice(choices[role])


def random_document(seed):
    rng = np.random.default_rng(seed)

    def literals(most):
        return " ".join(rng.choice(FORMS).format_map(Words(rng)) for _ in range(rng.integers(most + 1))) or "()"

    robots = ROBOTS[rng.integers(len(ROBOTS))]
    while True:
        phases = [
            {"do": literals(2), "steps": int(rng.choice([1, 2, 8])), "duration": float(rng.choice([0.3, 2]))}
            for _ in range(rng.integers(1, 4))
        ]
        document = {"robots": robots, "objects": OBJECTS, "initially": literals(1), "skeleton": phases}
        try:
            if lgp_nlp.load_task(document).literals:
                return document
        except lgp_nlp.InputError:
            continue
