"""A plan's animation in Jupyter, as HTML that needs nothing from the kernel's machine."""

import html
from dataclasses import dataclass
from numbers import Integral

from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.view.page import render_page


@dataclass(frozen=True, repr=False)
class Animation:
    """The viewer's page inside a frame. The frame may run its scripts, but cannot touch the notebook."""

    page: str
    height: int

    def __repr__(self) -> str:
        return "<animation: needs a notebook that shows HTML>"

    def _repr_html_(self) -> str:
        style = f"width: 100%; height: {self.height}px; border: 0"
        return (
            f'<iframe title="Plan" sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.page)}"></iframe>'
        )


def animation(plan: CheckedPlan, meshes: bool, height: int) -> Animation:
    if not isinstance(height, Integral):
        raise TypeError(f"height must be a whole number of pixels, not {height!r}")
    if height <= 0:
        raise ValueError(f"height must be above 0, not {height}")
    return Animation(render_page(plan, meshes=meshes), height)
