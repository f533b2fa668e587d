"""How far a valid plan may be from exact, in SI units. docs/check.md says which rule uses which."""

from math import radians

LENGTH = 1e-3  # m: of any position, gap or depth at a step
ANGLE = radians(0.5)  # rad: of any orientation
DEPTH_BETWEEN_STEPS = 5e-3  # m: straight interpolation cuts corners that the steps themselves clear
OF_CROSSING = 0.5  # of the depth at which two thin parts would pass through each other; at a step, half that
OF_MARGIN = 0.4  # under real physics, of a pair's clearance: so much of it may be missing between steps
SHARE = 0.01  # of a quantity's own size, on top of its absolute tolerance
DRIFT_SHARE = 0.002  # of a distance or a speed: for errors that are summed over steps, or that last

SPEED = 0.01  # m/s: of a slip
REBOUND = 1e-3  # m/s
PARTING_SPEED = 0.05  # m/s: it would throw a body an eighth of `LENGTH` high

TIME = 1e-6  # s
SHORTEST_STEP = 1e-4  # s

JOINT_START = 1e-6  # in the joint's own unit, as are the next four
JOINT_LIMIT = 1e-4
JOINT_SPEED = {"rad": 0.01, "m": 1e-3}  # per second
JOINT_ACCELERATION = {"rad": 0.01, "m": 1e-3}  # per second squared
FINGER = {"rad": ANGLE, "m": LENGTH / 2}  # of each of two fingers that hold something
JOINT_TORQUE = 0.01  # N m, or N for a joint that slides

SWITCH_SPEED = 0.02  # m/s: of the jump in velocity when an object is grasped or set down
SWITCH_SPIN = 0.1  # rad/s: likewise
VELOCITY_CHANGE = 5e-4  # m/s: of the change of velocity at one step that no impulse explains
NORMAL = 1e-4  # rad: how well coal knows a contact's normal; so much of a borne weight is rounding error
LEVER = 5e-4  # m: of the arm of an impulse about a centre of mass

SLIDE = 1e-4  # m: of one quasi-static step against its push
SLIDE_SHARE = 0.03  # of the distance moved in that step

NEGLIGIBLE_IMPULSE = 1e-4  # N s: an impulse is no load if it is below this
NEGLIGIBLE_SHARE = 1e-3  # and below this share of what the weight of a body that it moves gives in a step

ENERGY = 1e-3  # J
ENERGY_SHARE = 0.03  # of the largest kinetic energy

UNIT_QUATERNION = 1e-4  # of a quaternion's length
LARGEST_NUMBER = 1e9  # nothing larger is a time, a joint position, a coordinate or an impulse
