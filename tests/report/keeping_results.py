"""Run as a script: the `availkit` command, which also leaves its tables in results.pickle."""

import copyreg
import pickle
from pathlib import Path

from availkit.__main__ import run
from availkit.harness.tables.computation import Simulated
from availkit.publications import verification

if __name__ == "__main__":
    # `longer` is a closure, which cannot be pickled. No page calls it.
    copyreg.pickle(Simulated, lambda one: (Simulated, (one.value, one.error, one.published_error)))
    kept, verify = {}, verification.verify_table
    verification.verify_table = lambda table, seed: kept.setdefault(table.id, verify(table, seed))
    try:
        run()
    finally:
        Path("results.pickle").write_bytes(pickle.dumps(kept))
