"""The errors that users are meant to see. The command line prints them and exits with status 2."""

#: The exit status after Ctrl-C, as shells report it.
INTERRUPTED_STATUS = 130


class AvailkitError(Exception):
    """Base of every error that availkit raises on purpose."""


class InputError(AvailkitError, ValueError):
    """An argument, file or card that cannot be used. The message says where and why."""


class FortranMissingError(AvailkitError, RuntimeError):
    """This installation holds the port alone."""

    def __str__(self) -> str:
        return (
            "availkit was installed without a Fortran compiler. To run the Fortran, install "
            "gfortran and install availkit again (pip install --force-reinstall --no-cache-dir .), "
            "or use ./run in a checkout."
        )
