"""A task with its robots loaded, and a motion of it."""

from lgp_nlp.scene.fit import require_fit
from lgp_nlp.scene.grips import Grip
from lgp_nlp.scene.motion import ContactTrack, Motion, State, along_flight
from lgp_nlp.scene.pinching import Pinch
from lgp_nlp.scene.scene import Part, Scene
