"""The estimators, on NumPy and SciPy alone: no files, no printing, no Fortran."""

import sys

from availkit.pyport._short_names import ShortNames

sys.meta_path.append(ShortNames())
