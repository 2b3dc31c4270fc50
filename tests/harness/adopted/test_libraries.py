"""A port that is a function in a shared library."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.fortran

SOURCE = """\
      DOUBLE PRECISION FUNCTION ROWS(M, A, Z, FLIP, S, KEY)
      DOUBLE PRECISION A(M, 3), S(M)
      COMPLEX*16 Z
      LOGICAL FLIP
      INTEGER*8 KEY
      DO 10 I = 1, M
   10 S(I) = A(I, 1) + 2*A(I, 2) + 3*A(I, 3)
      ROWS = DIMAG(Z)
      IF (FLIP) ROWS = DBLE(Z)
      KEY = KEY + 1
      END
"""
TOML = """
routine = "ROWS"
outputs = ["rows", "s", "key"]
port = { library = "libport.so", function = "it" }
[arguments]
m = { min = 1, max = 5 }
a = { min = -1.0, max = 1.0 }
z = { min = -1.0, max = 1.0 }
flip = { choices = [true, false] }
key = { min = 9007199254740993, max = 9007199254749993 }
"""
BODY = """
    for (int i = 0; i < *m; i++) s[i] = a[i] + 2 * a[*m + i] + 3 * a[2 * *m + i];
    ++*key;
    return z[!*flip];
"""


@pytest.fixture
def built(cli, describe):
    def build(body, compiler="cc"):
        describe(SOURCE, TOML)
        starter = cli("check-port", "it.toml", "--starter", "--language", "library").stdout
        Path("port.c").write_text(starter.replace("    return 0;", body))
        subprocess.run([compiler, "-shared", "-fPIC", "port.c", "-o", "libport.so"], check=True)

    return build


@pytest.mark.parametrize("compiler", ["cc", "c++"])
def test_the_starter_with_a_body_passes(cli, built, compiler):
    if not shutil.which(compiler):
        pytest.skip(f"no {compiler}")
    built(BODY, compiler)
    assert cli("check-port", "it.toml", "--cases", 20).exit_code == 0


@pytest.mark.parametrize(
    ("old", "new", "symptom"),
    [
        ("a[*m + i]", "a[3 * i + 1]", "wrong"),
        ("i < *m", "i <= *m", "crash"),
        ("++*key;", "++*key; if (*m == 4) *(volatile int *)0 = 0;", "crash"),
    ],
)
def test_a_fault_is_a_failure_and_the_check_survives(cli, built, old, new, symptom):
    built(BODY.replace(old, new))
    result = cli("check-port", "it.toml", "--function", "libport.so:it", "--cases", 20, "--json")
    failure = json.loads(result.stdout)["failure"]
    assert failure["symptom"] == symptom
    assert "--function libport.so:it" in failure["replay"]


@pytest.mark.parametrize(
    ("target", "cause"),
    [("libport.so:other", "other"), ("gone.so:it", "gone.so"), ("libport.so:div", "standard C")],
)
def test_a_function_that_is_not_there_is_bad_input(cli, built, target, cause):
    built(f'extern int puts(const char *); puts("");{BODY}')
    result = cli("check-port", "it.toml", "--function", target)
    assert result.exit_code == 2
    assert cause in result.stderr


@pytest.mark.slow
def test_a_function_that_takes_values_is_told_of_pointers(cli, built):
    built(BODY)
    Path("port.c").write_text("double it(int m, double a) { return a; }")
    subprocess.run(["cc", "-shared", "-fPIC", "port.c", "-o", "libport.so"], check=True)
    result = cli("check-port", "it.toml", "--cases", 20)
    assert "a pointer to each variable" in " ".join(result.stdout.split())
