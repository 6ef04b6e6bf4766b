"""The functions of tumble.h, and its errors as exceptions."""

import ctypes
import os
from collections.abc import Iterable
from ctypes import c_bool, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from pathlib import Path
from typing import Any

PathLike = str | os.PathLike[str]
Progress = ctypes.CFUNCTYPE(c_bool, c_void_p, c_double, c_double)
Notice = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)


class Error(RuntimeError):
    """A call failed. The message is the library's."""


class BadInput(Error, ValueError):
    """A study, an option or a name was refused, and nothing was written."""


class Unavailable(Error):
    """This machine lacks what was asked for."""


def _raise_on_failure(status: Any, *_: Any) -> Any:
    if status:
        kind = {2: BadInput, 3: Unavailable}.get(status, Error)
        raise kind(library.tumble_error().decode(errors="replace"))
    return status


def texts(items: Iterable[str]) -> "ctypes.Array[c_char_p]":
    """A list that ends with NULL."""
    encoded = [item.encode() for item in items]
    return (c_char_p * (len(encoded) + 1))(*encoded)


_STATUS, _TEXT, _POINTER = c_int, c_char_p, c_void_p
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "version": (_TEXT,),
    "error": (_TEXT,),
    "example": (_STATUS, _TEXT, _POINTER),
    "facts_count": (c_size_t, _POINTER),
    "facts_group": (_TEXT, _POINTER, c_size_t),
    "facts_key": (_TEXT, _POINTER, c_size_t),
    "facts_value": (_TEXT, _POINTER, c_size_t),
    "facts_is_number": (c_bool, _POINTER, c_size_t),
    "study_load": (_STATUS, _TEXT, _POINTER, _POINTER),
    "study_parse": (_STATUS, _TEXT, _TEXT, _POINTER, _POINTER),
    "study_with_members": (_STATUS, _TEXT, _TEXT, _POINTER, _POINTER, _POINTER, c_int64, _POINTER),
    "study_warning": (_TEXT, _POINTER, c_size_t),
    "study_free": (None, _POINTER),
    "options_new": (_STATUS, _POINTER),
    "options_set": (_STATUS, _POINTER, _TEXT, _TEXT),
    "options_on_progress": (None, _POINTER, Progress, _POINTER),
    "options_on_notice": (None, _POINTER, Notice, _POINTER),
    "options_free": (None, _POINTER),
    "run": (_STATUS, _POINTER, _POINTER, _TEXT),
    "result_open": (_STATUS, _TEXT, _POINTER),
    "result_free": (None, _POINTER),
    "result_facts": (_POINTER, _POINTER),
    "result_shape": (_STATUS, _POINTER, _TEXT, _POINTER, _POINTER),
    "result_column": (_TEXT, _POINTER, _TEXT, c_size_t),
    "result_read": (_STATUS, _POINTER, _TEXT, _TEXT, c_int64, c_int64, _POINTER),
    "result_label": (_TEXT, _POINTER, _TEXT, _TEXT, c_double),
    "result_plot": (_STATUS, _POINTER, _POINTER, _TEXT),
    "result_report": (_STATUS, _POINTER, _TEXT),
}

library = ctypes.CDLL(str(Path(__file__).parent / "lib" / "libtumble.so"))
for _name, (_returned, *_arguments) in _SIGNATURES.items():
    _function = library[f"tumble_{_name}"]
    _function.restype, _function.argtypes = _returned, _arguments
    if _returned is _STATUS:
        _function.errcheck = _raise_on_failure
    setattr(library, f"tumble_{_name}", _function)
