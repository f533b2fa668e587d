"""A four-axis gantry with a linkage gripper of its own, and the gripper's geometry in closed form.

Each finger is a parallelogram. The crank and the rocker swing about z = PIVOT, and the tip turns back as far,
so the pads stay parallel and move on an arc. The joint `drive` is open at 0, and shuts as it grows.
"""

from math import cos, radians, sin

PIVOT, CRANK, SPREAD, INSET = 0.06, 0.06, 0.025, 0.0145  # m: SPREAD is the pivot's y, INSET a pad's face from the tip
LEAN, SHUT = radians(35), 0.78  # rad: how far the open crank leans outwards, and the drive's upper limit
PAD, PAD_AT = (0.022, 0.006, 0.036), 0.03  # m: its size, and its middle's z in the tip
EFFORT = 6.0  # N m
LINKAGE = {"fingers": ["left_pad", "right_pad"], "joint": "drive", "force": 60}


def opening(drive):
    """Between the pads [m]."""
    return 2 * (SPREAD + CRANK * sin(LEAN - drive) - INSET)


def reach(drive):
    """From the palm's origin to the middle of the pads [m]."""
    return PIVOT + CRANK * cos(LEAN - drive) + PAD_AT


def link(name, mass=0.05, size=None, at=(0, 0, 0)):
    origin = '<origin xyz="{} {} {}"/>'.format(*at)
    inertia = f'<inertia ixx="{mass / 1e3}" iyy="{mass / 1e3}" izz="{mass / 1e3}" ixy="0" ixz="0" iyz="0"/>'
    shape = '<collision>{}<geometry><box size="{} {} {}"/></geometry></collision>'.format(origin, *size) if size else ""
    return f'<link name="{name}"><inertial>{origin}<mass value="{mass}"/>{inertia}</inertial>{shape}</link>'


def joint(name, kind, parent, child, at=(0, 0, 0), roll=0, axis=(1, 0, 0), limit=None, follows=None):
    text = f'<joint name="{name}" type="{kind}"><parent link="{parent}"/><child link="{child}"/>'
    text += '<origin xyz="{} {} {}" rpy="{} 0 0"/><axis xyz="{} {} {}"/>'.format(*at, roll, *axis)
    text += '<limit lower="{}" upper="{}" velocity="{}" effort="{}"/>'.format(*limit) if limit else ""
    return text + (f'<mimic joint="drive" multiplier="{follows}"/>' if follows else "") + "</joint>"


def _finger(side, sign):
    def hinge(name, parent, child, at, roll, follows):
        limit = (-SHUT, 0, 1, EFFORT) if follows == -1 else (0, SHUT, 1, EFFORT)
        return joint(name, "revolute", parent, f"{side}_{child}", at, sign * roll, (sign, 0, 0), limit, follows)

    leads = side == "left"
    return [
        hinge("drive" if leads else "right_drive", "palm", "crank", (0, sign * SPREAD, PIVOT), -LEAN, 1 - leads),
        link(f"{side}_crank", size=(0.02, 0.008, CRANK), at=(0, 0, CRANK / 2)),
        hinge(f"{side}_swing", "palm", "rocker", (0, sign * (SPREAD + 0.014), PIVOT), -LEAN, 1),
        link(f"{side}_rocker", size=(0.02, 0.008, CRANK), at=(0, 0, CRANK / 2)),
        hinge(f"{side}_level", f"{side}_crank", "tip", (0, 0, CRANK), LEAN, -1),
        link(f"{side}_tip", size=(0.02, 0.012, 0.05), at=(0, -sign * 0.0025, 0.02)),
        joint(f"{side}_glue", "fixed", f"{side}_tip", f"{side}_pad", (0, sign * (PAD[1] / 2 - INSET), PAD_AT)),
        link(f"{side}_pad", 0.01, PAD),
    ]


def linkage():
    """The links and joints of the gripper alone. Its root is `palm`, and its fingers point along +z."""
    return "\n".join([link("palm", 0.6, (0.06, 0.09, 0.06), (0, 0, 0.03)), *_finger("left", 1), *_finger("right", -1)])


def gantry():
    """The URDF. The palm starts 0.4 m above the origin, fingers down."""
    slide = (-0.8, 0.8, 1, 400)
    return "\n".join(
        [
            '<robot name="gantry">',
            *(link(name, 2) for name in ("frame", "bridge", "trolley", "quill")),
            joint("x", "prismatic", "frame", "bridge", (0, 0, 0.4), limit=slide),
            joint("y", "prismatic", "bridge", "trolley", axis=(0, 1, 0), limit=slide),
            joint("z", "prismatic", "trolley", "quill", axis=(0, 0, 1), limit=slide),
            joint("yaw", "revolute", "quill", "palm", roll=radians(180), axis=(0, 0, 1), limit=(-3, 3, 2, 20)),
            linkage(),
            "</robot>\n",
        ]
    )
