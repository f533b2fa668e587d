"""Libraries that only an extra installs."""

from importlib import import_module
from types import ModuleType

from lgp_nlp.errors import LgpError


class MissingExtra(LgpError, ImportError):
    """An optional library is not installed."""


def require(module: str, purpose: str, extra: str = "notebooks") -> ModuleType:
    """Import a library, or say what needs it and how to get it."""
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        missing = (error.name or module).partition(".")[0]
        raise MissingExtra(f"{purpose} needs {missing}, which comes with: pip install 'lgp-nlp[{extra}]'") from None
