"""Every key of a skeleton file. Validation, defaults and the JSON Schema all come from here."""

from dataclasses import fields
from itertools import combinations

from lgp_nlp.model.robot_kinds import HANDS, KINDS
from lgp_nlp.model.task import Costs
from lgp_nlp.model.vocabulary import ACTIONS
from lgp_nlp.reader.bounds import MAX_IGNORED, MAX_JOINTS, MAX_LINKS, MAX_OBJECTS, MAX_ROBOTS, MAX_STEPS
from lgp_nlp.reader.syntax.colors import Color
from lgp_nlp.reader.syntax.compound_fields import Either, FilePath, JointList, ListOf
from lgp_nlp.reader.syntax.fields import (
    NON_NEGATIVE,
    NUMBER,
    POSITIVE,
    Argument,
    Choice,
    Clash,
    Count,
    Flag,
    FlagOrScale,
    Key,
    Name,
    Named,
    Numbers,
    Record,
    Schema,
    Text,
)
from lgp_nlp.reader.syntax.phase_text import Literals, Phases

_POSE = {
    "position": Key(Numbers((3,)), "x, y and z in metres.", default=[0.0, 0.0, 0.0]),
    "rpy_deg": Key(Numbers((3,)), "Roll, pitch and yaw in degrees, as in URDF.", default=[0.0, 0.0, 0.0]),
    "rpy": Key(Numbers((3,)), "Roll, pitch and yaw in radians, as in URDF."),
    "quat_wxyz": Key(Numbers((4,)), "The orientation as a quaternion, scalar first."),
    "quat_xyzw": Key(Numbers((4,)), "The orientation as a quaternion, scalar last, as in ROS."),
}
_ONE_ORIENTATION = tuple(
    Clash(*keys, "keep one") for keys in combinations(("quat_xyzw", "quat_wxyz", "rpy", "rpy_deg"), 2)
)

CAPSULE = Record(
    {
        "length": Key(POSITIVE, "Of the segment along local z, without the round ends, in metres.", required=True),
        "radius": Key(POSITIVE, "In metres.", required=True),
    }
)

CYLINDER = Record(
    {
        "length": Key(POSITIVE, "From face to face along local z, in metres.", required=True),
        "radius": Key(POSITIVE, "In metres.", required=True),
    }
)

_AXIS = Key(Numbers((3,)), "Its direction, in the object's own frame.", required=True)

HINGE = Record(
    {
        "axis": _AXIS,
        "at": Key(Numbers((3,)), "A point of the axis in the object's own frame, in metres.", default=[0.0, 0.0, 0.0]),
        "range_deg": Key(Numbers((2,)), "The least and the greatest angle, right-handed about the axis."),
        "resistance": Key(NON_NEGATIVE, "Dry friction in N·m.", default=0.1),
        "start_deg": Key(NUMBER, "The angle in the pose as written.", default=0.0),
    }
)

SLIDE = Record(
    {
        "axis": _AXIS,
        "range": Key(Numbers((2,)), "The least and the greatest shift along the axis, in metres."),
        "resistance": Key(NON_NEGATIVE, "Dry friction in newtons.", default=2.0),
        "start": Key(NUMBER, "The shift in the pose as written.", default=0.0),
    }
)

_SCALE = Either("a number or a list of 3 numbers", POSITIVE, Numbers((3,), POSITIVE))

SHAPES = {
    "box": Key(Numbers((3,), POSITIVE), "The full outer size along x, y and z, in metres."),
    "sphere": Key(POSITIVE, "The radius in metres."),
    "capsule": Key(CAPSULE, "A segment along local z, inflated by a radius."),
    "cylinder": Key(CYLINDER, "A cylinder along local z, with flat ends."),
    "mesh": Key(FilePath(), "An STL, OBJ, DAE, PLY or GLB file, relative to this file. Each solid becomes its hull."),
}

_JOINTS = ("hinge", "slide")

OBJECT = Record(
    {
        **SHAPES,
        "rounding": Key(NON_NEGATIVE, "The radius of a box's edges and corners, in metres.", 0.0, needs="box"),
        "scale": Key(_SCALE, "A factor on the mesh, or one each for x, y and z: 0.001 for mm.", 1.0, needs="mesh"),
        "decompose": Key(
            FlagOrScale(),
            "true cuts a concave mesh into convex parts, a number also sets the concavity left; false gives one hull.",
            needs="mesh",
        ),
        **_POSE,
        "position": Key(Numbers((2, 3)), "x, y and z in metres. With `on`, x and y alone.", default=[0.0, 0.0, 0.0]),
        "on": Key(Name(), "The object that it starts resting on, which settles its z. By default, over its middle."),
        "parent": Key(Name(), "The object that this shape is a rigid part of. The pose is relative to it."),
        "mass": Key(POSITIVE, "Of the whole body, in kg. Without it, the density is 500 kg/m³."),
        "inertia": Key(Numbers((3,), POSITIVE), "xx, yy and zz of the whole body about its origin, in kg·m²."),
        "friction": Key(NON_NEGATIVE, "Coulomb's coefficient under real physics: the parent's, or else 0.5."),
        "movable": Key(Flag(), "Marks an object as loose, though it has no mode and no mass.", default=False),
        "up": Key(Numbers((3,)), "Its own axis that points up when it is put down. By default, as at the start."),
        "hinge": Key(HINGE, "A joint to the world about which it turns, as a door does."),
        "slide": Key(SLIDE, "A joint to the world along which it moves, as a drawer does."),
        "ghost": Key(Flag(), "Marks a pose. Nothing collides with it.", default=False),
        "color": Key(Color(), "For the viewer: a name, hex digits, or red, green, blue and opacity from 0 to 1."),
    },
    one_of=tuple(SHAPES),
    clashes=(
        *_ONE_ORIENTATION,
        Clash("mass", "parent", "give the whole body's mass on the object that has no parent"),
        Clash("movable", "parent", "say it of the object that has no parent"),
        Clash("hinge", "slide", "an object has one joint; keep one"),
        *(
            Clash(key, "parent", "a joint leads to the world; drop 'parent', and give the world pose")
            for key in _JOINTS
        ),
        Clash("on", "parent", "say it of the object that has no parent"),
        Clash("up", "parent", "say it of the object that has no parent"),
        Clash("inertia", "parent", "give the whole body's inertia on the object that has no parent"),
    ),
)

GRIPPER = Record(
    {"link": Key(Name(), "The link that carries the gripper. The fingers point along its +z.", required=True), **_POSE},
    clashes=_ONE_ORIENTATION,
)

OWN_HAND = Record(
    {
        "fingers": Key(ListOf(Name(), "a list of two links", 2, 2), "The two links that pinch.", required=True),
        "joint": Key(Name(), "The joint that opens them. By default, the only one between them."),
        "force": Key(POSITIVE, "The squeeze of each finger in newtons. By default, what the joint's effort gives."),
    }
)

_A_HAND = "'franka', 'spheres' or a map with 'fingers'"
_LISTED = "a list with a number for each joint"
_BY_JOINT = f"{_LISTED}, or a map from joints' names to numbers"
_START = Either(_BY_JOINT, None, JointList(NUMBER, _LISTED, MAX_JOINTS), Named(NUMBER, MAX_JOINTS))
_FIGURES = Either(_BY_JOINT, POSITIVE, JointList(POSITIVE, _LISTED, MAX_JOINTS), Named(POSITIVE, MAX_JOINTS))
_LOCK = Either(
    "a list of joints, or a map from joints to their positions",
    listed=ListOf(Name(), "a list of joints", MAX_JOINTS),
    mapped=Named(NUMBER, MAX_JOINTS),
)
_INSTEAD = "in place of the model's: one for all joints, a list, or a map by joint name."

ROBOT = Record(
    {
        "model": Key(
            FilePath(tuple(KINDS)), "A built-in robot, or a URDF or xacro file, relative to this one.", required=True
        ),
        **_POSE,
        "hand": Key(
            Either(_A_HAND, Choice(HANDS, _A_HAND), mapped=OWN_HAND),
            "The Franka Hand, the paper's sphere fingers, or a URDF's own parallel gripper.",
        ),
        "fingers": Key(
            Choice(("fixed", "moving")), "Whether sphere fingers open and close. By default, only under real physics."
        ),
        "start": Key(_START, "The joints' positions in radians or metres: a list, or a map by joint name."),
        "home": Key(_START, "Where (home robot) takes the arm, in the form of `start`. By default, to the start."),
        "lock": Key(_LOCK, "Joints that stay at their start, or a map from joints to where they stay.", default=[]),
        "gripper": Key(
            Either("a link's name, or a map with 'link'", Name(), mapped=GRIPPER),
            "Mounts a built-in hand on a link of the URDF.",
        ),
        "srdf": Key(FilePath(), "An SRDF file whose disabled pairs are not tested for collisions."),
        "packages": Key(Named(FilePath(), MAX_JOINTS), "The folder behind each package:// name.", default={}),
        "xacro_args": Key(Named(Argument(), MAX_JOINTS), "The values of a xacro file's arguments.", default={}),
        "decompose": Key(
            ListOf(Name(), "a list of links", MAX_LINKS), "Links whose meshes are cut into convex parts.", default=[]
        ),
        "max_speed": Key(_FIGURES, f"Speed limits {_INSTEAD}"),
        "max_acceleration": Key(_FIGURES, f"Acceleration limits {_INSTEAD}"),
        "max_torque": Key(_FIGURES, f"Torque or force limits {_INSTEAD}"),
    },
    clashes=_ONE_ORIENTATION,
)

FURNITURE = Record(
    {
        "model": Key(FilePath(), "A URDF or xacro file, relative to this one.", required=True),
        **_POSE,
        "start": Key(Named(NUMBER, MAX_JOINTS), "The joints' positions by name, in radians or metres.", default={}),
        "resistance": Key(
            Named(NON_NEGATIVE, MAX_JOINTS), "Their dry friction in N·m or N, in place of the URDF's.", default={}
        ),
        **{key: OBJECT.keys[key] for key in ("friction", "color")},
        **{key: ROBOT.keys[key] for key in ("packages", "xacro_args", "decompose")},
    },
    clashes=_ONE_ORIENTATION,
)

TIMING = Record(
    {
        "steps_per_phase": Key(Count(MAX_STEPS), "For phases without `steps`.", default=20),
        "phase_duration": Key(POSITIVE, "In seconds, for phases without `duration`.", default=2.0),
    }
)

PHASE = Record(
    {
        "do": Key(Literals(), "The literals that take effect at the end of this phase.", required=True),
        "during": Key(Literals(), "The conditions that hold at every step of this phase, its first included."),
        "duration": Key(POSITIVE, "In seconds. Only a preference if the time is free."),
        "steps": Key(Count(MAX_STEPS), "The number of equally long steps."),
        "free_time": Key(Flag(), "Whether the solver chooses the duration. By default the literals decide."),
    }
)

_IF_REAL = "or a factor on them. By default, only under real physics."
LIMITS = Record(
    {
        "position": Key(Flag(), "Whether the joints' position limits hold.", default=True),
        "speed": Key(FlagOrScale(), "Whether the joints' speed limits hold, or a factor on them.", default=True),
        "acceleration": Key(FlagOrScale(), f"Whether acceleration limits hold, {_IF_REAL}"),
        "torque": Key(FlagOrScale(), f"Whether torque limits hold, {_IF_REAL}"),
    }
)

_PAIRS = ListOf(ListOf(Name(), "a pair of names, as in [[a, b]]", 2, 2), "a list of pairs, as in [[a, b]]", MAX_IGNORED)

COLLISIONS = Record(
    {
        "margin": Key(NON_NEGATIVE, "Metres between things that need not meet: 0, or 0.004 under real physics."),
        "ignore": Key(_PAIRS, "Pairs of objects, links or robots that may pass through each other.", default=[]),
    }
)

COSTS = Record(
    {
        cost.name: Key(NON_NEGATIVE, f"A factor on the objective's {cost.name.replace('_', ' ')} term.", cost.default)
        for cost in fields(Costs)
    }
)

TASK = Record(
    {
        "objects": Key(Named(OBJECT, MAX_OBJECTS), "The objects, by name.", default={}),
        "robots": Key(Named(ROBOT, MAX_ROBOTS), "The robots, by name.", default={}),
        "furniture": Key(
            Named(FURNITURE, MAX_ROBOTS), "Things with doors and drawers, from URDFs, by name.", default={}
        ),
        "description": Key(Text(), "What the task is, for people.", default=""),
        "physics": Key(
            Choice(("paper", "real")), "Modes taken at their word, or a plan that works when it is run.", "paper"
        ),
        "timing": Key(TIMING, "What each phase gets unless it says otherwise.", default={}),
        "initially": Key(Literals(), "The literals that take effect at time zero.", default="()"),
        "skeleton": Key(Phases(PHASE), "The phases, in order."),
        "goal": Key(Literals(), "In place of a skeleton: the literals that must all hold at the end."),
        "forbid": Key(
            ListOf(Choice(ACTIONS), "a list of kinds of action", len(ACTIONS)),
            "The kinds of action that may not be used to reach the goal.",
            default=[],
            needs="goal",
        ),
        "limits": Key(LIMITS, "Which of the robots' limits hold.", default={}),
        "collisions": Key(COLLISIONS, "A safety margin, and pairs to ignore.", default={}),
        "costs": Key(COSTS, "Factors on the terms of the objective.", default={}),
    },
    one_of=("skeleton", "goal"),
)


def json_schema() -> Schema:
    """A JSON Schema (draft 7) for editors. It knows each key's standard spelling; the reader accepts more."""
    return {"$schema": "http://json-schema.org/draft-07/schema#", "title": "lgp-nlp skeleton file", **TASK.schema()}
