import doctest
import inspect
from importlib import import_module

import pytest

from scripts.builds import ROOT
from scripts.docs.docstrings import attributes, documented_parameters, sections
from scripts.docs.library import MAIN, TOPICS

FOLDERS = {"src/availkit": "availkit", "pyport": "availkit.pyport", "wrappers": "availkit.wrappers"}
SOURCES = {
    ".".join([package, *path.relative_to(ROOT / folder).with_suffix("").parts]).removesuffix(
        ".__init__"
    ): path.read_text()
    for folder, package in FOLDERS.items()
    for path in sorted((ROOT / folder).rglob("*.py"))
}
#: Every function of these modules explains its arguments.
LIBRARY = tuple(
    f"availkit.{name}" for name in ("pyport", "wrappers.aba", "wrappers.kuo", "wrappers.mccahon")
)
REFERENCE = {
    f"{module}.{name}": member
    for topic in (MAIN, *TOPICS.values())
    for module, name, member in topic.members()
}


def _exports(name):
    is_modern = name.startswith("availkit.pyport") and "historic" not in name
    return is_modern and "\n__all__" in SOURCES[name]


def own_members(name):
    """A module's public functions and classes, and the classes' public methods."""
    for key, member in vars(import_module(name)).items():
        if not key.startswith("_") and getattr(member, "__module__", None) == name:
            yield member
            if inspect.isclass(member):
                yield from (getattr(member, one) for one in vars(member) if one[0] != "_")


@pytest.mark.parametrize("name", [name for name, text in SOURCES.items() if ">>> " in text])
def test_examples_run(name):
    results = doctest.testmod(import_module(name))
    assert results.attempted
    assert not results.failed


@pytest.mark.parametrize(
    "name",
    [name for name, text in SOURCES.items() if name.startswith(LIBRARY) or "Parameters\n" in text],
)
def test_documented_parameters_are_those_of_the_signature(name):
    for member in own_members(name):
        is_required = inspect.isfunction(member) and "." not in member.__qualname__
        documented = documented_parameters(member) if callable(member) else []
        if documented or (is_required and name.startswith(LIBRARY)):
            stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
            parameters = inspect.signature(member).parameters.values()
            actual = [stars.get(one.kind, "") + one.name for one in parameters]
            if "**options" in actual:
                # The docstring may explain some of the options by name.
                documented = [one for one in documented if one in actual]
            assert documented == actual, member.__qualname__


@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_explains_each_member(name):
    member = REFERENCE[name]
    if inspect.isfunction(member):
        returns = [] if member.__annotations__["return"] is None else ["Returns"]
        assert {"Parameters", "Examples", *returns} <= sections(member).keys()
    elif "Parameters" not in sections(member):
        assert not [names for names, meaning in attributes(member) if not meaning]


@pytest.mark.parametrize(
    "module", ["availkit.estimation", *(name for name in SOURCES if _exports(name))]
)
def test_the_reference_lists_every_export(module):
    exported = import_module(module)
    assert not [one for one in exported.__all__ if getattr(exported, one) not in REFERENCE.values()]
