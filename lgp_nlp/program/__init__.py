"""Variables, named terms and their sparse derivatives. Knows no predicate."""

from lgp_nlp.program.compiled import Compiled
from lgp_nlp.program.graph import Probe
from lgp_nlp.program.hook import Evaluator, Hook, evaluate
from lgp_nlp.program.path import Path
from lgp_nlp.program.program import Key, Label, Program, Term, Track
from lgp_nlp.program.tape import Signal, slots
