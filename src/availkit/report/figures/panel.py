"""One set of axes as an SVG. Panels are small, so that a phone can stack them and still be read."""

import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from markupsafe import Markup, escape

from availkit.plotting.figure import new_figure, render

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WIDTH, HEIGHT = 4.6, 3.3

# Fixed margins, in inches, align the axes of neighbouring panels and halve the time to draw.
_LEFT, _RIGHT, _BOTTOM, _TOP = 0.65, 0.2, 0.5, 0.32
_NOTEBOOK_DPI = 100


@dataclass(frozen=True)
class Panel:
    """A drawing, and what it shows in words."""

    name: str
    description: str
    svg: bytes
    #: In points.
    size: tuple[int, int]
    draw: Callable[["Axes"], None]

    def png(self, step: int | None = None) -> bytes:
        """The drawing at one step of its slider, for a notebook. Jupyter attaches no SVG."""
        content = io.BytesIO()
        with _drawn(self.draw, *(points / 72 for points in self.size)) as figure:
            for artist in figure.axes[0].get_children():
                if artist.get_gid() not in (None, f"step-{step}"):
                    artist.set_visible(False)
            figure.savefig(content, format="png", dpi=_NOTEBOOK_DPI)
        return content.getvalue()

    def inline(self, step: int) -> Markup:
        """The SVG to stand inside a page, with all but one step of its slider hidden."""
        body = self.svg.decode().partition("</metadata>")[2]
        body = re.sub(r"<style.*?</style>", "", " ".join(body.split()))
        body = re.sub(
            r'id="step-(\d+)"',
            lambda m: f'data-step="{m[1]}"' + ("" if int(m[1]) == step else ' display="none"'),
            body,
        )
        # Every panel numbers its parts alike, and ids on a page must differ.
        body = re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{self.name}-", body)
        width, height = self.size
        opening = f'<svg viewBox="0 0 {width} {height}" role="img"'
        return Markup(f'{opening} aria-label="{escape(self.description)}">{body}')


@dataclass(frozen=True)
class Slider:
    """A control whose every position was computed and drawn beforehand."""

    label: str
    #: For each position, the text of the setting and then of each result, by name.
    steps: Sequence[dict[str, str]]
    start: int
    panels: Sequence[Panel]


def panel(
    name: str,
    description: str,
    draw: Callable[["Axes"], None],
    *,
    size: tuple[float, float] = (WIDTH, HEIGHT),
) -> Panel:
    """Have `draw` fill a set of axes. `size` is in inches."""
    width, height = size
    with _drawn(draw, width, height) as figure:
        svg = render(figure, "svg")
    return Panel(name, description, svg, (round(72 * width), round(72 * height)), draw)


def at_step(step: int, *artists: "Artist") -> None:
    """Show these parts of a drawing at one position of its slider only."""
    for artist in artists:
        artist.set_gid(f"step-{step}")


@contextmanager
def _drawn(draw: Callable[["Axes"], None], width: float, height: float) -> Iterator["Figure"]:
    from matplotlib import rc_context

    # Even the layout engine "none" has a figure drawn twice, so there must be no engine at all.
    with new_figure(width, height) as figure, rc_context({"figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)
        across, up = width - _LEFT - _RIGHT, height - _BOTTOM - _TOP
        draw(figure.add_axes((_LEFT / width, _BOTTOM / height, across / width, up / height)))
        yield figure
