"""A result file, as NumPy arrays."""

import os
import weakref
from ctypes import byref, c_int64, c_size_t, c_void_p
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import PathLike, library, texts


class Result:
    """`result["final"]["x"]` is a column of a table, and `result.info["rows"]` names the tables."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)
        self._handle = c_void_p()
        library.tumble_result_open(os.fsencode(path), byref(self._handle))
        weakref.finalize(self, library.tumble_result_free, self._handle)

    @property
    def info(self) -> dict[str, Any]:
        """What `tumble info --json` prints."""
        facts = library.tumble_result_facts(self._handle)
        info: dict[str, Any] = {}
        for i in range(library.tumble_facts_count(facts)):
            group = library.tumble_facts_group(facts, i).decode()
            value = library.tumble_facts_value(facts, i).decode(errors="replace")
            if library.tumble_facts_is_number(facts, i):
                value = int(value) if value.isdigit() else float(value)
            within = info.setdefault(group, {}) if group else info
            within[library.tumble_facts_key(facts, i).decode()] = value
        return info

    def _shape(self, table: str) -> tuple[int, int]:
        rows, columns = c_int64(), c_size_t()
        library.tumble_result_shape(self._handle, table.encode(), byref(rows), byref(columns))
        return rows.value, columns.value

    def column(self, table: str, name: str) -> NDArray[Any]:
        """Floats; integers for `member`; strings for a column of text, such as `status`."""
        values = np.empty(self._shape(table)[0])
        where = (self._handle, table.encode(), name.encode())
        library.tumble_result_read(*where, 0, len(values), values.ctypes.data)
        if len(values) and library.tumble_result_label(*where, values[0]) is not None:
            codes, places = np.unique(values, return_inverse=True)
            labels = [library.tumble_result_label(*where, code).decode() for code in codes]
            return np.array(labels)[places]
        return values.astype(np.int64) if name == "member" else values

    def __getitem__(self, table: str) -> dict[str, NDArray[Any]]:
        count = self._shape(table)[1]
        names = [
            library.tumble_result_column(self._handle, table.encode(), i) for i in range(count)
        ]
        return {name.decode(): self.column(table, name.decode()) for name in names}

    def rotation(self, table: str = "final") -> Any:
        """The attitudes as a SciPy `Rotation`, whose `apply` takes body vectors to the world."""
        from scipy.spatial.transform import Rotation

        return Rotation.from_quat(np.column_stack([self.column(table, f"q{c}") for c in "xyzw"]))

    def plot(self, path: PathLike, **flags: object) -> None:
        """The keywords are the flags of `tumble plot`, as in `kind="fan", y="z"`."""
        settings = texts(f"{name}={value}" for name, value in flags.items())
        library.tumble_result_plot(self._handle, settings, os.fsencode(path))

    def report(self, path: PathLike) -> None:
        library.tumble_result_report(self._handle, os.fsencode(path))
