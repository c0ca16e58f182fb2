"""`python -m bearcap` is the `bearcap` command."""

import sys

from bearcap.cli import main

if __name__ == "__main__":
    sys.exit(main())
