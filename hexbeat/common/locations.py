"""Where the dashboard's own files are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]

SITE = _PACKAGE / "site" if (_PACKAGE / "site").is_dir() else _PACKAGE.parent
"""The folder of `app.py`, `pages/` and `assets/`: inside an installed package, or the clone."""
ASSETS = SITE / "assets"
