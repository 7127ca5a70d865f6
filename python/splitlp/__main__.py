"""The `splitlp` command."""

import signal
import sys

from ._native import run_command


def main() -> int:
    """Run the program on this process's arguments, and return its exit status."""
    # The program has its own answer to Ctrl-C, and installs it only over the default.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
