"""Tell PyInstaller where Headrace's hook is."""

import os


def hook_folders() -> list[str]:
    """Return the folders that hold hooks."""
    return [os.path.dirname(__file__)]
