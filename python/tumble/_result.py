"""A result file, as NumPy arrays."""

import ctypes
import os
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _summary
from ._dataset import to_dataset
from ._library import BadInput, Error, NotThere, PathLike, library, read_facts
from ._options import flag_texts
from ._picture import Picture
from ._table import OpenFile, Table

Kind = Literal[
    "section",
    "image",
    "trajectory",
    "scatter",
    "fan",
    "histogram",
    "sensitivity",
    "regression",
    "convergence",
    "drift",
    "map",
    "auto",
]
Pair = tuple[float, float] | str
Scale = Literal["linear", "log"]


class Result(Mapping[str, Table]):
    """The tables of a result file, by name: `result["final"]["x"]` is one column, as an array."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)
        self._file = OpenFile(path)
        self._absolute = self.path.absolute()
        self._tables = list(self.info["rows"])
        self._is_temporary = False

    @property
    def info(self) -> dict[str, Any]:
        """What `tumble info --json` prints: the counts, the verdict, the study and more."""
        return read_facts(library.tumble_result_facts(self._file.handle))

    def __getitem__(self, table: str) -> Table:
        if not isinstance(table, str):
            raise NotThere(f"a table's name is a string, not {table!r}")
        return Table(self._file, table)

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return _summary.as_text(self.info)

    def _repr_html_(self) -> str:
        return _summary.as_html(self.info)

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle names the file, or holds it if that is a temporary one."""
        if self._is_temporary:
            return _from_bytes, (self._absolute.read_bytes(),)
        return _reopened, (self._absolute, self.info["digest"])

    def column(self, table: str, name: str) -> NDArray[Any]:
        """Floats; integers for `member`; strings for a column of text, such as `status`."""
        return self._file.column(table, name)

    def to_pandas(self, table: str = "final") -> Any:
        """A table as a pandas DataFrame, with the rows and columns that `export` writes."""
        import pandas

        return pandas.DataFrame(dict(self[table]))

    def to_xarray(self) -> Any:
        """The members that have paths, or all if none has, as an xarray Dataset.

        Each column of the paths is `member` by `time`, and NaN once a member has ended. The final
        values are `final_x` and so on, and the inputs are coordinates of `member`.
        """
        return to_dataset(self, self.info)

    def rotation(self, table: str = "final") -> Any:
        """The attitudes as a SciPy `Rotation`, whose `apply` takes body vectors to the world."""
        from scipy.spatial.transform import Rotation

        return Rotation.from_quat(np.column_stack([self.column(table, f"q{c}") for c in "xyzw"]))

    def plot(
        self,
        path: PathLike | None = None,
        *,
        kind: Kind | None = None,
        x: str | None = None,
        y: str | None = None,
        color: str | None = None,
        orbits: "Result | PathLike | None" = None,
        xrange: Pair | None = None,
        yrange: Pair | None = None,
        crange: Pair | None = None,
        xscale: Scale | None = None,
        yscale: Scale | None = None,
        cscale: Scale | None = None,
        ydirection: Literal["up", "down"] | None = None,
        xlabel: str | None = None,
        ylabel: str | None = None,
        clabel: str | None = None,
        title: str | None = None,
        size: Pair | None = None,
        font_size: float | None = None,
        point_size: float | None = None,
        dpi: int | None = None,
        **flags: object,
    ) -> Picture | None:
        """Draws to a .png, .svg or .pdf file. Without one, returns a picture that shows inline.

        The keywords are the flags of `tumble plot`, as in `kind="fan", y="z", xrange=(0, 10)`.
        `size` is in inches. `orbits` marks a result of `tumble.orbits` on a section.
        """
        given = {**locals(), **flags}
        for name in ("self", "path", "flags"):
            del given[name]
        given["orbits"] = orbits._absolute if isinstance(orbits, Result) else orbits
        if path is not None:
            self._draw(path, given)
            return None
        with tempfile.TemporaryDirectory(prefix="tumble-") as folder:
            self._draw(Path(folder, "plot.png"), {**given, "dpi": dpi or 110})
            return Picture(Path(folder, "plot.png").read_bytes())

    def _draw(self, path: PathLike, given: Mapping[str, object]) -> None:
        settings = flag_texts(given)
        library.tumble_result_plot(self._file.handle, settings, os.fsencode(path))

    def report(self, path: PathLike) -> None:
        """Writes one HTML page that opens with the verdict, and needs no other file."""
        library.tumble_result_report(self._file.handle, os.fsencode(path))

    def export(self, table: str, path: PathLike) -> None:
        """Writes a table as CSV, with numbers that read back exactly."""
        self._file.shape(table)
        if os.path.exists(path) and self._absolute.exists() and self._absolute.samefile(path):
            raise BadInput(f"{path} is the result itself; give the table another name")
        inputs = self.info.get("provenance", {}).get("files_read", "").splitlines()
        if os.path.exists(path) and any(
            os.path.exists(name) and os.path.samefile(name, path) for name in inputs
        ):
            raise BadInput(f"{path} is a file of the study; give the table another name")
        libc = ctypes.CDLL(None, use_errno=True)
        libc.fopen.restype = ctypes.c_void_p
        stream = ctypes.c_void_p(libc.fopen(os.fsencode(path), b"w"))
        if not stream:
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()), os.fspath(path))
        try:
            library.tumble_result_export(self._file.handle, table.encode(), stream)
        finally:
            closed = libc.fclose(stream) == 0
        if not closed:
            raise Error(f"{path}: cannot write: {os.strerror(ctypes.get_errno())}")


def opened(result: Result | PathLike) -> Result:
    return result if isinstance(result, Result) else Result(result)


def _remove(folder: str, owner: int) -> None:
    if os.getpid() == owner:  # a forked child runs its parent's finalizers too
        shutil.rmtree(folder, ignore_errors=True)


def written_by(write: Callable[[PathLike], object], output: PathLike | None) -> Result:
    """Without `output`, the file is a temporary one that lasts as long as the Result."""
    if output is not None:
        write(output)
        return Result(output)
    folder = tempfile.mkdtemp(prefix="tumble-")
    try:
        result = written_by(write, Path(folder, "result.h5"))
    except BaseException:
        _remove(folder, os.getpid())
        raise
    result._is_temporary = True
    weakref.finalize(result, _remove, folder, os.getpid())
    return result


def _from_bytes(contents: bytes) -> Result:
    return written_by(lambda path: Path(path).write_bytes(contents), None)


def _reopened(path: Path, digest: str) -> Result:
    result = Result(path)
    if result.info["digest"] != digest:
        raise BadInput(f"{path} has been replaced since this Result was pickled")
    return result
