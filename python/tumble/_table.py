"""An open result file, and its tables as dicts of arrays that are read when they are asked for."""

import os
import weakref
from collections.abc import Iterator, MutableMapping
from ctypes import byref, c_int64, c_size_t, c_void_p
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._library import BadInput, NotThere, PathLike, library


class OpenFile:
    """It can still be read once its name is gone."""

    def __init__(self, path: PathLike) -> None:
        self.handle = c_void_p()
        library.tumble_result_open(os.fsencode(path), byref(self.handle))
        weakref.finalize(self, library.tumble_result_free, self.handle)

    def shape(self, table: str) -> tuple[int, int]:
        rows, columns = c_int64(), c_size_t()
        try:
            library.tumble_result_shape(self.handle, table.encode(), byref(rows), byref(columns))
        except BadInput as error:
            raise NotThere(str(error)) from None
        return rows.value, columns.value

    def names(self, table: str) -> list[str]:
        return [
            library.tumble_result_column(self.handle, table.encode(), i).decode()
            for i in range(self.shape(table)[1])
        ]

    def column(self, table: str, name: str) -> NDArray[Any]:
        values = np.empty(self.shape(table)[0])
        where = (self.handle, table.encode(), name.encode())
        try:
            library.tumble_result_read(*where, 0, len(values), values.ctypes.data)
        except BadInput as error:
            raise error if name in self.names(table) else NotThere(str(error)) from None
        if len(values) and library.tumble_result_label(*where, values[0]) is not None:
            codes, places = np.unique(values, return_inverse=True)
            labels = [library.tumble_result_label(*where, code).decode() for code in codes]
            return np.array(labels)[places]
        return values.astype(np.int64) if name == "member" else values


_UNREAD: Any = object()

if TYPE_CHECKING:  # where dict already derives from MutableMapping
    _Dict = dict[str, NDArray[Any]]
else:

    class _Dict(MutableMapping, dict):
        """A dict whose `get`, `items`, `values` and `pop` go through `__getitem__`."""

        __setitem__ = dict.__setitem__
        __delitem__ = dict.__delitem__
        __len__ = dict.__len__
        __contains__ = dict.__contains__
        __reversed__ = dict.__reversed__


class Table(_Dict):
    """The columns of one table, by name. Each is read when it is first asked for.

    It is a dict, so that `pandas.DataFrame(table)` and the like take it as one.
    """

    def __init__(self, file: OpenFile, name: str) -> None:
        dict.__init__(self, dict.fromkeys(file.names(name), _UNREAD))
        self._file, self._name = file, name

    def __getitem__(self, column: str) -> NDArray[Any]:
        if column not in self and (not isinstance(column, str) or column in self._stored()):
            raise KeyError(column)
        if dict.get(self, column, _UNREAD) is _UNREAD:
            self[column] = self._file.column(self._name, column)
        return dict.__getitem__(self, column)

    def _stored(self) -> list[str]:
        return self._file.names(self._name)

    def __iter__(self) -> Iterator[str]:  # with its own, dict() and ** use __getitem__ too
        return dict.__iter__(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)

    def __repr__(self) -> str:
        return f"<table {self._name}: {self._file.shape(self._name)[0]} rows of {', '.join(self)}>"
