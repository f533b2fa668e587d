"""The independent check: judges a motion from its numbers alone, with Pinocchio and coal."""

from lgp_nlp.checker.judge import check, measure
from lgp_nlp.checker.playback.articulations import driving
from lgp_nlp.checker.playback.instants import Instants
from lgp_nlp.checker.playback.loads import Loaded
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.playback.statics import Statics
from lgp_nlp.checker.readings import Readings, Subject, length
from lgp_nlp.checker.sensitivity import Sensitivity, fragility, sensitivities
from lgp_nlp.checker.start import check_start
from lgp_nlp.checker.violation import Violation, amount, worst_first, worst_per_literal
