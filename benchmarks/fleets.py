"""A fleet of 10,000 machines in 200,000 rows, as whole processes, against a pandas groupby.

The times are CPU times, which other work on the machine disturbs least.
"""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from availkit.analysis.availability.methods.catalogue import METHODS
from benchmarks.measuring import Process, agreement, best_processes
from benchmarks.races import Race

MACHINES, ROWS = 10_000, 200_000

_PEER = "pandas groupby, F quantiles"
_READ_CYCLES = "rows = pd.read_csv(sys.argv[1])"
_READ_LOG = """
rows = pd.read_csv(sys.argv[1], parse_dates=["start", "end"]).sort_values("start")
rows["up"] = (rows.start - rows.groupby("machine").end.shift()).dt.total_seconds()
rows["down"] = (rows.end - rows.start).dt.total_seconds()
"""
# The exact limits for exponential times, with no check of the data, the model or the stability.
_GROUPBY = """
import sys
import pandas as pd
from scipy import special
{read}
fleet = rows.groupby("machine", sort=False).agg(
    n=("up", "count"), m=("down", "count"), up=("up", "mean"), down=("down", "mean")
)
for name, share in (("lower", 0.975), ("upper", 0.025)):
    quantile = special.fdtri(2 * fleet.n, 2 * fleet.m, share)
    fleet[name] = 1 / (1 + fleet.down / fleet.up * quantile)
print(fleet[["lower", "upper"]].to_json(orient="index", double_precision=15))
"""


def estimates() -> Iterator[Race]:
    """The repairs are log-normal, so a tenth of the machines get a jackknife result too."""
    quick = ",".join(name for name in METHODS if name != "nonparametric")
    with tempfile.TemporaryDirectory() as folder:
        for kind, table, read in (("cycles", _cycles(), _READ_CYCLES), ("log", _log(), _READ_LOG)):
            path = Path(folder, f"{kind}.csv")
            table.to_csv(path, index=False)
            ours = ["-m", "availkit", "estimate", str(path), "--by", "machine"]
            peer, text, default, several = best_processes(
                ["-c", _GROUPBY.format(read=read), str(path)],
                ours,
                [*ours, "--json"],
                [*ours, "--json", "--method", quick],
                by="cpu_seconds",
            )
            exact = json.loads(peer.output)
            found = {r["group"]: r for r in _results(default) if r["method"] == "bayes"}
            pairs = [(found[g][side], exact[g][side]) for g in exact for side in ("lower", "upper")]
            limits = np.array(pairs)
            note = f"differ by {agreement(limits[:, 0], limits[:, 1], 1e-9):.0e}"
            yield _race(f"estimate --by, 10,000 machines, {kind}", text, peer, 2.5)
            yield _race("the same, --json", default, peer, 2.5, note)
            yield _race("the same, all methods but nonparametric", several, peer, 10)


def months() -> Iterator[Race]:
    """The peer has no months. It is the same yardstick as for the whole log."""
    with tempfile.TemporaryDirectory() as folder:
        path, log = Path(folder, "log.csv"), _log()
        log.to_csv(path, index=False)
        ours = ["-m", "availkit", "estimate", str(path), "--by", "machine", "--every", "month"]
        peer, text, document = best_processes(
            ["-c", _GROUPBY.format(read=_READ_LOG), str(path)],
            ours,
            [*ours, "--json"],
            rounds=3,
            by="cpu_seconds",
        )
    periods = pd.DataFrame(json.loads(document.output)["periods"])
    hours_down = (log.end - log.start).dt.total_seconds().groupby(log.machine).sum() / 3600
    agreement(periods.groupby("group").hours_down.sum(), hours_down, 1e-9)
    yield _race("estimate --by --every month, that log", text, peer, 10)
    yield _race("the same, --json", document, peer, 10, f"{len(periods):,} months")


def survival() -> Iterator[Race]:
    """The up times as lifetimes, 30% of them censored."""
    with tempfile.TemporaryDirectory() as folder:
        path, rows = Path(folder, "cycles.csv"), _cycles()
        rows.assign(event=np.random.default_rng(1).random(ROWS) < 0.7).to_csv(path, index=False)
        ours = ["-m", "availkit", "survival", str(path), "--by", "machine", "--time-column", "up"]
        peer, text, document = best_processes(
            ["-c", _GROUPBY.format(read=_READ_CYCLES), str(path)],
            ours,
            [*ours, "--json"],
            by="cpu_seconds",
        )
    yield _race("survival --by, 10,000 groups", text, peer, 10)
    yield _race("the same, --json", document, peer, 10, f"{len(_results(document)):,} results")


def _race(work: str, ours: Process, peer: Process, times_slower: float, note: str = "") -> Race:
    return Race(work, _PEER, ours.cpu_seconds, peer.cpu_seconds, 1 / times_slower, note)


def _results(process: Process) -> list[dict[str, float | str]]:
    return list(json.loads(process.output)["results"])


def _cycles() -> pd.DataFrame:
    """Whole minutes, and a random number of cycles for each machine."""
    rng = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "machine": np.char.add("m", rng.integers(MACHINES, size=ROWS).astype(str)),
            "up": 1 + rng.exponential(24_000, ROWS).astype(int),
            "down": 1 + rng.lognormal(5, 0.8, ROWS).astype(int),
        }
    )


def _log() -> pd.DataFrame:
    rows = _cycles()
    minutes = (rows.up + rows.down).groupby(rows.machine).cumsum()
    ends = pd.Timestamp("2023-01-01") + pd.to_timedelta(minutes, unit="min")
    starts = ends - pd.to_timedelta(rows.down, unit="min")
    return pd.DataFrame({"machine": rows.machine, "start": starts, "end": ends})
