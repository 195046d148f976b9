"""`python -m macrolab` is the `macrolab` command."""

import sys

from macrolab._cli import main

if __name__ == "__main__":
    sys.exit(main())
