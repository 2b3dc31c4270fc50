"""Where the `availkit` command starts."""

import signal
import sys
from types import FrameType

from availkit.errors import INTERRUPTED_STATUS


def run() -> None:
    """Run the command line. After Ctrl-C it ends quietly, whatever the interrupt turned into."""
    was_interrupted = False

    def interrupt(number: int, frame: FrameType | None) -> None:
        nonlocal was_interrupted
        was_interrupted = True
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
    try:
        from availkit.cli import main

        main(prog_name="availkit")
    except BaseException:
        # A library that is interrupted while it loads raises ImportError.
        if was_interrupted:
            sys.exit(INTERRUPTED_STATUS)
        raise


if __name__ == "__main__":
    run()
