"""Where a bundle starts: the program itself, and each of its workers."""

import multiprocessing
import os
import sys


def _restore_library_path() -> None:
    """PyInstaller points it at our libraries, on which a browser or file manager that we open may crash."""
    os.environ.pop("LD_LIBRARY_PATH", None)
    if (original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None)) is not None:
        os.environ["LD_LIBRARY_PATH"] = original
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # A worker then sets it anew for itself.


if __name__ == "__main__":
    multiprocessing.freeze_support()
    if sys.platform == "linux":
        _restore_library_path()

    from app.cli import main

    sys.exit(main())
