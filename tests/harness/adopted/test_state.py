"""Fortran that remembers its earlier calls."""

import subprocess
from pathlib import Path

import pytest

pytestmark = [pytest.mark.fortran, pytest.mark.slow]

SOURCE = """\
      DOUBLE PRECISION FUNCTION RISE(LEVEL)
      DOUBLE PRECISION LEVEL, LAST
      SAVE LAST
      DATA LAST /0D0/
      RISE = LEVEL - LAST
      LAST = LEVEL
      END
"""
KEEPERS = {
    "global": """
        last = 0.0
        def port(level):
            global last
            rise, last = level - last, level
            return rise
    """,
    "class": """
        class port:
            last = 0.0
            def __call__(self, level):
                rise, self.last = level - self.last, level
                return rise
    """,
    "closure": """
        def port():
            levels = [0.0]
            return lambda level: levels.append(level) or level - levels[-2]
    """,
}


@pytest.fixture
def drafted(draft):
    return draft(SOURCE, "RISE")


def test_the_draft_asks_for_a_sequence_and_a_port_without_state_fails(drafted, check, cli):
    assert drafted["sequence"]["max"] > 1
    failure = check("port = lambda level: level")["failure"]
    assert len(failure["input"]["level"]) == 2
    assert cli("record", "it.toml").exit_code == 0
    assert not check("port = lambda level: level", "--records")["passed"]


@pytest.mark.parametrize("way", KEEPERS)
def test_a_python_port_keeps_its_state_as_it_likes(drafted, check, way):
    assert check(KEEPERS[way], "--cases", 40)["weaknesses"] == []


def test_a_c_port_keeps_a_static_variable(drafted, cli):
    starter = cli("check-port", "it.toml", "--starter", "--language", "c").stdout
    body = "static double last; out.rise = in.level - last; last = in.level;"
    Path("port.c").write_text(starter.replace("(void)in;", body))
    subprocess.run(["cc", "port.c", "-o", "port"], check=True)
    assert cli("check-port", "it.toml", "--command", "./port", "--cases", 40).exit_code == 0


def test_without_a_sequence_the_verdict_says_that_state_was_not_tried(drafted, check, edit):
    edit("it.toml", "\nsequence", "\n# sequence")
    assert "no sequence of calls was tried" in check("port = lambda level: level")["verdict"]


def test_a_table_that_is_filled_once_is_no_state(draft):
    source = """\
      FUNCTION CUBE(X)
      LOGICAL FIRST
      SAVE
      DATA FIRST /.TRUE./
      IF (FIRST) POWER = 3
      FIRST = .FALSE.
      CUBE = ABS(X)**POWER
      END
"""
    assert "sequence" not in draft(source, "CUBE")
