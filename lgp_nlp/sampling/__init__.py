"""Many states at once: their kinematics and collisions, and a population of sampled plans."""

from lgp_nlp.sampling.draws import Spot
from lgp_nlp.sampling.layout import Layout, Near, States
from lgp_nlp.sampling.particles import Particles, huber
from lgp_nlp.sampling.reach import ARM, Hand, hands_of
from lgp_nlp.sampling.setbacks import Setback, deepest
