"""Limits on the input, far above real use, so that no file can exhaust time or memory while it is read."""

MAX_BYTES = 1_000_000  # of the file, and of its text once aliases are expanded

MAX_VALUES = 50_000  # numbers, texts, lists and maps, once aliases are expanded

MAX_DEPTH = 20
MAX_NAME_LENGTH = 100
MAX_OBJECTS = 1_000
MAX_ROBOTS = 20
MAX_PHASES = 1_000
MAX_LITERALS = 2_000
MAX_STEPS = 20_000
MAX_IGNORED = 5_000
MAX_PATH_LENGTH = 1_000
MAX_HULL_VERTICES = 100_000

MAX_XML_BYTES = 5_000_000
MAX_XML_ELEMENTS = 100_000
MAX_XML_DEPTH = 100
MAX_URDF_NAME_LENGTH = 200
MAX_LINKS = 500
MAX_JOINTS = 100  # that move, in one robot
MAX_ROBOT_SHAPES = 500

LARGEST = 1e9  # no number is larger than this in magnitude

SMALLEST = 1e-15  # no size, mass, inertia or duration is smaller than this
