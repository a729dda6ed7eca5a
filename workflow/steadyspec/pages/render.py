"""Fill the templates. Whatever goes into one is escaped, so users' text stays text."""

import base64
import hashlib
import math
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import jinja2

from steadyspec.errors import counted, listing

_TEMPLATES = Path(__file__).parent / "templates"


def render(template: str, scripts: Sequence[str] = (), /, **values: object) -> str:
    """The page may run these scripts of ours, and no other."""
    if "charts" in scripts:
        scripts = ["charts", "saving", *(name for name in scripts if name != "charts")]
    if scripts:
        scripts = ["common", "address", *scripts]
    code = "\n".join((_TEMPLATES / f"{name}.js").read_text(encoding="utf-8") for name in scripts)
    digest = base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()
    return _environment().get_template(template).render(**values, script=code, script_digest=digest)


def _number(value: float) -> str:
    if math.isnan(value):
        return "–"
    text = f"{value:,.0f}" if 999.5 <= abs(value) < math.inf else f"{value:.3g}"
    return text.replace("inf", "∞")


def compile_templates() -> None:
    """Once, for a process that forks many jobs."""
    for path in _TEMPLATES.glob("*.html"):
        _environment().get_template(path.name)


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
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment
