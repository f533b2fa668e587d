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
    "Task",
    "Violation",
    "__version__",
    "check",
    "compile_program",
    "condition",
    "diagnose",
    "load_task",
    "solve",
]

# A submodule with one of these names would replace the attribute when it is imported.
_HOMES = {
    "Diagnosis": "report.diagnosis",
    "InputError": "errors",
    "InputWarning": "task.cautions",
    "Interrupted": "errors",
    "LgpError": "errors",
    "Plan": "plan.plan",
    "Task": "task.model",
    "Violation": "plan.check",
    "check": "api",
    "compile_program": "api",
    "condition": "predicates.custom",
    "diagnose": "api",
    "load_task": "api",
    "solve": "api",
}

# Not from `typing`: the command line cannot handle Ctrl-C until this file has run, so it imports next to nothing.
TYPE_CHECKING = False

if TYPE_CHECKING:
    from lgp_nlp.api import check, compile_program, diagnose, load_task, solve
    from lgp_nlp.errors import InputError, Interrupted, LgpError
    from lgp_nlp.plan.check import Violation
    from lgp_nlp.plan.plan import Plan
    from lgp_nlp.predicates.custom import condition
    from lgp_nlp.report.diagnosis import Diagnosis
    from lgp_nlp.task.cautions import InputWarning
    from lgp_nlp.task.model import Task
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
        globals()[name] = value = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})
