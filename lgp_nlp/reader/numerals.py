"""Numbers as people write them."""

import math
import re

from lgp_nlp.reader.bounds import LARGEST

_MINUS_SIGNS = str.maketrans("−–", "--")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]*,[0-9]+(?:[eE][-+]?[0-9]+)?")
_WITH_UNIT = re.compile(r"[-+.0-9]+ ?[a-zA-Z°]{1,3}")
_YAML_NOT_FINITE = re.compile(r"[-+]?\.(?:nan|inf)", re.IGNORECASE)


def decimal_comma(text: str) -> str:
    """The cause for a number such as `0,5`."""
    return f"'{text[:40]}' looks like a decimal comma; write {text[:40].replace(',', '.')}"


def to_number(value: object, subject: str, described: str) -> float:
    """A finite number from text or a float. Raises ValueError with a cause about `subject`."""
    if isinstance(value, str):
        text = value.translate(_MINUS_SIGNS)
        if _DECIMAL_COMMA.fullmatch(text):
            raise ValueError(decimal_comma(text))
        try:
            value = math.nan if _YAML_NOT_FINITE.fullmatch(text) else float(text)
        except ValueError:
            unit = "; units are SI unless the key names one, and are not written" if _WITH_UNIT.fullmatch(text) else ""
            raise ValueError(f"{subject} must be a number, not {described}{unit}") from None
    if not isinstance(value, float):
        raise ValueError(f"{subject} must be a number, not {described}")
    if not math.isfinite(value):
        raise ValueError(f"{subject} must be a finite number, not {described}")
    if abs(value) > LARGEST:
        raise ValueError(f"{subject} must be at most {LARGEST:g} in magnitude, not {described}")
    return value
