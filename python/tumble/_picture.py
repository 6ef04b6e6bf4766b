"""A plot in memory."""

from pathlib import Path

from ._library import BadInput, PathLike


class Picture:
    """A notebook shows it when it is a cell's last value. `png` has the bytes of its file."""

    def __init__(self, png: bytes) -> None:
        self.png = png

    def _repr_png_(self) -> bytes:
        return self.png

    def save(self, path: PathLike) -> None:
        """Writes it as PNG. For SVG or PDF, give `plot` the path."""
        if Path(path).suffix.lower() != ".png":
            raise BadInput(f"{path}: a picture in memory is a PNG; give plot() any other name")
        Path(path).write_bytes(self.png)

    def __repr__(self) -> str:
        width, height = (int.from_bytes(self.png[at : at + 4], "big") for at in (16, 20))
        return f"<tumble.Picture of {width} by {height} pixels>"
