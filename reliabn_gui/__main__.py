import sys

from reliabn_gui.cli.main import main

sys.exit(main())
