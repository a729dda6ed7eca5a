"""help() is the reference, so it must be whole and its examples must run."""

import dataclasses
import doctest
import inspect
import re

import pytest

import steadyspec as ss

PUBLIC = {name: getattr(ss, name) for name in ss.__all__}
METHODS = {
    f"{name}.{key}": getattr(public, key)
    for name, public in PUBLIC.items()
    if inspect.isclass(public)
    for key in vars(public)
    if key[0] != "_" and inspect.isroutine(getattr(public, key))
}
CALLS = {name: public for name, public in (PUBLIC | METHODS).items() if inspect.isroutine(public)}


def section(documented, title):
    found = re.search(
        rf"^{title}\n-+\n(.*?)(?=\n\n\w+\n-+\n|\Z)", inspect.getdoc(documented), re.M | re.S
    )
    return found[1] if found else ""


def named_in(documented, title):
    lines = re.findall(r"^\w.*", section(documented, title), re.M)
    return sorted(name for line in lines for name in line.split(", "))


@pytest.mark.parametrize("name", CALLS)
def test_every_argument_and_result_is_described(name):
    signature = inspect.signature(CALLS[name])
    assert named_in(CALLS[name], "Parameters") == sorted(set(signature.parameters) - {"self"})
    assert section(CALLS[name], "Returns") or signature.return_annotation is None


@pytest.mark.parametrize(
    "name", [name for name, value in PUBLIC.items() if dataclasses.is_dataclass(value)]
)
def test_every_attribute_is_described(name):
    public_bases = [base for base in PUBLIC[name].__bases__ if base in PUBLIC.values()]
    described_in_base = {field.name for base in public_bases for field in dataclasses.fields(base)}
    fields = {field.name for field in dataclasses.fields(PUBLIC[name]) if field.name[0] != "_"}
    assert named_in(PUBLIC[name], "Attributes") == sorted(fields - described_in_base)


@pytest.mark.parametrize("name", [*PUBLIC, "Spectrum.band_power"])
def test_the_example_runs_and_a_method_has_its_source(name):
    if name == "Network":
        pytest.importorskip("torch", reason="./run deep installs PyTorch")
    documented = (PUBLIC | METHODS)[name]
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(documented), {}, name, None, None)
    failed, tried = doctest.DocTestRunner().run(test)
    assert (failed, tried > 0) == (0, True)
    is_exception = inspect.isclass(documented) and issubclass(documented, Exception)
    assert section(documented, "References") or is_exception or name in METHODS
