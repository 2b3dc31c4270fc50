"""What all our pages are made with."""

from functools import cache
from importlib import resources

import jinja2
from markupsafe import Markup

FRONT_PAGE = "index.html"


def environment() -> jinja2.Environment:
    """Every value is escaped unless it is Markup."""
    templates = jinja2.Environment(
        loader=jinja2.FunctionLoader(_template),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals["static"] = static
    return templates


@cache
def static(name: str) -> Markup:
    """A style, a script or a picture."""
    return Markup((resources.files(__package__) / "static" / name).read_text(encoding="utf-8"))


def _template(name: str) -> str:
    folder = "lessons" if name.endswith(".md") else "templates"
    return (resources.files(__package__) / folder / name).read_text(encoding="utf-8")
