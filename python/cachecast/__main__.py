"""Starts the `cachecast` program, which a wheel keeps inside the package."""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    program = Path(__file__).with_name("cachecast")
    if not program.exists():
        sys.exit("this package was not installed by pip; the program is installed as `cachecast`")
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and that is inherited.
    os.execv(program, ["cachecast", *sys.argv[1:]])


if __name__ == "__main__":
    main()
