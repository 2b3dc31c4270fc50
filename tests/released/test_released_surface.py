"""What was released keeps working. Additions pass; a removal or a change fails."""

import json
import pkgutil

import pytest

from tests.released import surface

pytestmark = pytest.mark.fortran


def pins(name):
    return json.loads((surface.HERE / f"{name}.json").read_text())


def test_every_name_keeps_its_arguments():
    for path, pinned in pins("names").items():
        member = pkgutil.resolve_name(path)
        if pinned is not None:
            # An argument that had to be given may have gained a default.
            now = [
                name if (name := one.partition("=")[0]) in pinned else one
                for one in surface.parameters(member)
            ]
            positional = [p for p in pinned if not p.startswith("*")]
            assert now[: len(positional)] == positional, path
            assert set(pinned) <= set(now), path
            assert all("=" in p for p in set(now) - set(pinned)), path


def test_every_flag_is_still_there():
    now = surface.flags()
    for command, flags in pins("flags").items():
        assert set(flags) <= set(now[command]), command


def assert_holds(pinned, now, path):
    if isinstance(pinned, dict):
        for key, value in pinned.items():
            assert key in now, f"{path}/{key}"
            assert_holds(value, now[key], f"{path}/{key}")
    elif isinstance(pinned, list):
        assert len(now) == len(pinned), path
        for place, pair in enumerate(zip(pinned, now, strict=True)):
            assert_holds(*pair, f"{path}/{place}")
    else:
        assert now == (pytest.approx(pinned, rel=1e-6) if isinstance(pinned, float) else pinned), (
            path
        )


@pytest.mark.parametrize(("command", "pinned"), pins("results").items(), ids=pins("results"))
def test_a_command_gives_the_same_result(command, pinned):
    assert_holds(pinned, surface.run(command), "")


@pytest.mark.parametrize(("command", "pinned"), pins("keys").items(), ids=pins("keys"))
def test_a_command_keeps_its_keys(command, pinned):
    assert set(pinned) <= surface.keys(surface.run(command))
