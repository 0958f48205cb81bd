"""What `spherefa serve` becomes: Streamlit with the given flags, then a clean end for the fits."""

import sys
from pathlib import Path

from streamlit.web.cli import main as streamlit

from spherefa_core.serving.jobs import shared_queue

if __name__ == "__main__":
    app = Path(__file__).resolve().parents[2] / "app.py"
    try:
        streamlit(["run", str(app), *sys.argv[1:]], prog_name="streamlit", standalone_mode=False)
    finally:
        shared_queue().close()
