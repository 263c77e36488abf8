"""`python -m phylo_dash` is the `phylo-dash` command."""

import sys

from phylo_dash.cli import main

if __name__ == "__main__":
    sys.exit(main())
