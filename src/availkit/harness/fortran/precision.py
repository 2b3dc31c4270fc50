"""Compiling the same Fortran with more digits in every real number."""

import platform

import numpy as np

from availkit.harness.fortran.compiling import BuildOptions

#: gfortran's kind for C's long double, which NumPy calls longdouble.
_LONG_DOUBLE_KIND = 10 if platform.machine() in ("x86_64", "AMD64") else 16
_LONG_DOUBLE_BYTES = np.dtype(np.longdouble).itemsize

#: Single precision becomes double and, where the machine has more, double becomes extended.
HIGHER_PRECISION = (
    BuildOptions(
        ("-O1", "-freal-4-real-8", f"-freal-8-real-{_LONG_DOUBLE_KIND}"),
        real_sizes={4: 8, 8: _LONG_DOUBLE_BYTES},
    )
    if _LONG_DOUBLE_BYTES > 8
    else BuildOptions(("-O1", "-freal-4-real-8"), real_sizes={4: 8})
)
