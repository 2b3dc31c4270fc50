"""The comparisons that a watched build reports, and where in the sources they stand."""

import re
import shutil
import subprocess
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from availkit.harness.fortran.building.assembly import Probing
from availkit.harness.fortran.building.compiling import Build, BuildOptions
from availkit.harness.fortran.running.coverage import Site

#: Unoptimised, so that each comparison and each count of gcov's belongs to one line.
WATCHING = BuildOptions(
    ("-O0", "-gdwarf-4", "-g1", "--coverage", "-fsanitize-coverage=trace-cmp"),
    probing=Probing.WATCHED,
)

# As in building/runtime/watching.c.
COMPARISON = np.dtype(
    [
        *(("site", "u4"), ("context", "u2"), ("kind", "u1"), ("relations", "u1")),
        *(("left", "f8"), ("right", "f8"), ("gap", "f8")),
    ]
)
OF_INTEGERS, OF_REALS, HIDDEN = range(3)
BELOW, EQUAL, ABOVE = RELATIONS = 1, 2, 4
#: The contexts from here on are of a site's later runs: of a table's entries, and then of them all.
ENTRY, LATER = 0x8000, 0xFFFF
#: Among a run's exceptions: a real became an integer that cannot hold it.
UNDEFINED = 1 << 16
_ADDRESS_BITS = 24

#: A site and one way in which its comparison came out, as 8 * site + relation.
Outcome = int
#: The outcomes of one case.
Path = frozenset[Outcome]


def read_comparisons(reports: Sequence[bytes]) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """Those of several cases in one array, and for each the number of its case."""
    counts = [len(report) // COMPARISON.itemsize for report in reports]
    owners = np.repeat(np.arange(len(reports)), counts)
    return np.frombuffer(b"".join(reports), COMPARISON), owners


def outcomes_of(
    comparisons: NDArray[Any], owners: NDArray[np.intp]
) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
    """Every outcome among some comparisons, and for each the number of its case."""
    rows, ways = np.nonzero(comparisons["relations"][:, None] & np.array(RELATIONS))
    return 8 * comparisons["site"][rows].astype(np.int64) + np.array(RELATIONS)[ways], owners[rows]


def path_of(report: bytes) -> Path:
    """The outcomes of one case."""
    return frozenset(outcomes_of(*read_comparisons([report]))[0].tolist())


def lines_of(build: Build, sites: Collection[int]) -> dict[int, Site]:
    """The line of each site, as far as addr2line is there to say."""
    if not sites or not (program := shutil.which("addr2line")):
        return {}
    # An executable that cannot be moved in memory counts its addresses from its own start.
    start = 0x400000 if build.executable.read_bytes()[16] == 2 else 0
    addresses = "\n".join(f"{start + site % 2**_ADDRESS_BITS - 1:x}" for site in sites)
    run = subprocess.run(
        [program, "-e", build.executable],
        input=addresses.encode(),
        capture_output=True,
        check=False,
    )
    names = sorted((source.name for source in build.code.sources), key=len, reverse=True)
    lines = {}
    for site, said in zip(sites, run.stdout.decode(errors="replace").splitlines(), strict=False):
        place = re.match(r"(.*):(\d+)", said)
        if place and (name := next((one for one in names if place[1].endswith(one)), None)):
            lines[site] = Site(name, int(place[2]))
    return lines
