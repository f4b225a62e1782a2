"""What every script needs to know about the checkout."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"


class SetupError(Exception):
    """Bad input or a broken tool: exit 2, as against a finding."""
