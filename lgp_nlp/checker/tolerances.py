"""How far a valid plan may be from exact, in SI units. docs/check.md says which rule uses which."""

from math import radians

LENGTH = 1e-3  # in m: of any position, gap or depth at a step

ANGLE = radians(0.5)  # in rad: of any orientation

DEPTH_BETWEEN_STEPS = 5e-3  # in m: straight interpolation cuts corners that the steps themselves clear

SPEED = 0.01  # in m/s: of a slip or a rebound

SHARE = 0.01  # of a quantity's own size, on top of its absolute tolerance

TIME = 1e-6
SHORTEST_STEP = 1e-4  # in s

JOINT_START = 1e-6
JOINT_LIMIT = 1e-4
JOINT_SPEED = {"rad": 0.01, "m": 1e-3}
JOINT_ACCELERATION = {"rad": 0.01, "m": 1e-3}
"""In the joint's own unit, per second, and per second squared."""

JOINT_TORQUE = 0.01  # in N m, or in N for a joint that slides

SWITCH_SPEED = 0.02
SWITCH_SPIN = 0.1  # in m/s and rad/s: of the jump in velocity when an object is grasped or set down

VELOCITY_CHANGE = 5e-4  # in m/s: of the change of velocity at one step that no impulse explains

LEVER = 5e-4  # in m: of the arm of an impulse about a centre of mass

SLIDE = 1e-4
SLIDE_SHARE = 0.03  # in m, and of the distance moved: of one quasi-static step against its push

NEGLIGIBLE_IMPULSE = 1e-4
NEGLIGIBLE_KICK = 1e-3
"""In N s and m/s: an impulse is no load if it is below the first, and gives no dynamic body more than the second."""

ENERGY = 1e-3
ENERGY_SHARE = 0.03  # in J, and of the largest kinetic energy

UNIT_QUATERNION = 1e-4  # of a quaternion's length

LARGEST_NUMBER = 1e9  # nothing larger is a time, a joint position, a coordinate or an impulse
