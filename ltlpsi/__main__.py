"""`python -m ltlpsi`."""

import sys

from ltlpsi.cli import main

sys.exit(main())
