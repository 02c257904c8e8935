"""The program's icon in the formats that the systems want, drawn from its one SVG."""

from pathlib import Path

from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

import resources

SOURCE = Path(resources.__file__).parent / "icons" / "weekloom.svg"


def write(path: Path, side: int = 1024) -> Path:
    """The ending chooses the format. Pillow adds the smaller sizes that `.ico` and `.icns` hold."""
    drawn = QImage(side, side, QImage.Format.Format_RGBA8888)
    drawn.fill(0)
    with QPainter(drawn) as painter:
        QSvgRenderer(str(SOURCE)).render(painter)
    Image.frombytes("RGBA", (side, side), bytes(drawn.constBits())).save(path)
    return path
