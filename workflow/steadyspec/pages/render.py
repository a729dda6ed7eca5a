"""Fill the templates. Whatever goes into one is escaped, so users' text stays text."""

import base64
import math
from functools import cache
from pathlib import Path

import jinja2

from steadyspec.errors import counted, listing


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(**values)


def png_url(path: str | Path) -> str:
    return "data:image/png;base64," + base64.b64encode(Path(path).read_bytes()).decode()


def _number(value: float) -> str:
    if math.isnan(value):
        return "–"
    return f"{value:,.0f}" if 1000 <= abs(value) < math.inf else f"{value:.3g}"


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("steadyspec.pages"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": _number, "counted": counted, "listing": listing}
    return environment
