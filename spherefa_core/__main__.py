import sys

from spherefa_core.cli import main

sys.exit(main())
