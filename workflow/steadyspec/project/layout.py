"""Where the workflow's own files are: beside the package in a checkout, inside it in a wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
_IN_CHECKOUT = (PACKAGE.parent / "Snakefile").is_file()

ROOT = PACKAGE.parents[1] if _IN_CHECKOUT else PACKAGE / "bundled"
WORKFLOW = ROOT / "workflow"

PROJECT_CONFIG = Path("config/config.yaml")
"""The user's settings, relative to the folder that the workflow runs in."""
