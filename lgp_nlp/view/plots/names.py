"""Users' names as matplotlib text: never mathematics, and never an empty box."""

from functools import cache

from matplotlib import font_manager

from lgp_nlp.errors import shown

_BUNDLED = "DejaVu Sans"


def literal_text(text: str, length: int = 60) -> str:
    """`text` to be drawn as it is. A letter that no installed font has becomes its escape code."""
    letters = (c if _family_with(c) else c.encode("ascii", "backslashreplace").decode() for c in shown(text, length))
    return "".join(letters).replace("$", r"\$")


def font_families(text: str) -> list[str]:
    """The fonts that it takes to draw `text`."""
    return list(dict.fromkeys([_BUNDLED, *filter(None, map(_family_with, sorted(set(shown(text, len(text))))))]))


@cache
def _family_with(letter: str) -> str | None:
    regular = {font.name for font in font_manager.fontManager.ttflist if font.style == "normal" and font.weight == 400}
    # Last Resort has a placeholder for every letter.
    families = [_BUNDLED, *sorted(name for name in regular if "lastresort" not in name.lower().replace(" ", ""))]
    return next((family for family in families if ord(letter) in _letters_of(family)), None)


@cache
def _letters_of(family: str) -> frozenset[int]:
    try:
        file = font_manager.findfont(font_manager.FontProperties(family=[family]), fallback_to_default=False)
        return frozenset(font_manager.get_font(file).get_charmap())
    except (OSError, RuntimeError, ValueError):
        return frozenset()
