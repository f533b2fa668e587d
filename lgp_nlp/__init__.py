"""Force-level manipulation planning: a skeleton in, a checked plan out.

The names in `__all__` are the public API. Each is imported on first use, since the numerical libraries load slowly.
"""

from importlib import import_module

__version__ = "0.1.0"

__all__ = [
    "Diagnosis",
    "InputError",
    "InputWarning",
    "Interrupted",
    "LgpError",
    "Plan",
    "Simulation",
    "Task",
    "Violation",
    "__version__",
    "check",
    "compile_program",
    "condition",
    "diagnose",
    "load_task",
    "replan",
    "simulate",
    "solutions",
    "solve",
]

# A submodule with one of these names would replace the attribute when it is imported.
_HOMES = {
    "api.functions": ("check", "compile_program", "diagnose", "load_task", "replan", "simulate", "solutions", "solve"),
    "api.plan": ("Plan",),
    "checker": ("Violation",),
    "errors": ("InputError", "InputWarning", "Interrupted", "LgpError"),
    "model.task": ("Task",),
    "predicates.custom": ("condition",),
    "report.diagnosis": ("Diagnosis",),
    "simulation.results": ("Simulation",),
}

# Not from `typing`: the command line cannot handle Ctrl-C until this file has run, so it imports next to nothing.
TYPE_CHECKING = False

if TYPE_CHECKING:
    from lgp_nlp.api.functions import check, compile_program, diagnose, load_task, replan, simulate, solutions, solve
    from lgp_nlp.api.plan import Plan
    from lgp_nlp.checker import Violation
    from lgp_nlp.errors import InputError, InputWarning, Interrupted, LgpError
    from lgp_nlp.model.task import Task
    from lgp_nlp.predicates.custom import condition
    from lgp_nlp.report.diagnosis import Diagnosis
    from lgp_nlp.simulation.results import Simulation
else:

    def __getattr__(name: str) -> object:
        if not (home := next((home for home, names in _HOMES.items() if name in names), None)):
            raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
        globals()[name] = value = getattr(import_module(f"{__name__}.{home}"), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})
