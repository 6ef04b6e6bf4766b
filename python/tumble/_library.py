"""The functions of tumble.h, and its errors as exceptions."""

import ctypes
import os
import sys
import warnings
from collections.abc import Callable, Iterable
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


class NotThere(BadInput, KeyError):
    """A result has no table or column of that name."""

    def __str__(self) -> str:
        return str(self.args[0])


def warn(message: str) -> None:
    """The warning names the caller's line, and none of this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals["__name__"].split(".")[0] in ("tumble", "contextlib"):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def _raise_on_failure(status: Any, *_: Any) -> Any:
    if status:
        kind = {2: BadInput, 3: Unavailable}.get(status, Error)
        raise kind(library.tumble_error().decode(errors="replace"))
    return status


def texts(items: Iterable[PathLike]) -> "ctypes.Array[c_char_p]":
    """A list that ends with NULL."""
    encoded = [os.fsencode(item) for item in items]
    return (c_char_p * (len(encoded) + 1))(*encoded)


_STATUS, _TEXT, _POINTER = c_int, c_char_p, c_void_p
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "version": (_TEXT,),
    "member_status_name": (_TEXT, c_int),
    "error": (_TEXT,),
    "before_fork": (None,),
    "after_fork_in_parent": (None,),
    "after_fork_in_child": (None,),
    "example": (_STATUS, _TEXT, _POINTER),
    "catalog": (_STATUS, _POINTER),
    "schema": (_STATUS, _POINTER),
    "import": (_STATUS, _TEXT, _POINTER, _POINTER),
    "facts_free": (None, _POINTER),
    "facts_count": (c_size_t, _POINTER),
    "facts_group": (_TEXT, _POINTER, c_size_t),
    "facts_key": (_TEXT, _POINTER, c_size_t),
    "facts_value": (_TEXT, _POINTER, c_size_t),
    "facts_is_number": (c_bool, _POINTER, c_size_t),
    "study_load": (_STATUS, _TEXT, _POINTER, _POINTER),
    "study_parse": (_STATUS, _TEXT, _TEXT, _POINTER, _POINTER),
    "study_with_members": (_STATUS, _TEXT, _TEXT, _POINTER, _POINTER, _POINTER, c_int64, _POINTER),
    "study_warning": (_TEXT, _POINTER, c_size_t),
    "study_describe": (_STATUS, _POINTER, _POINTER),
    "study_state_size": (c_size_t, _POINTER),
    "study_free": (None, _POINTER),
    "options_new": (_STATUS, _POINTER),
    "options_set": (_STATUS, _POINTER, _TEXT, _TEXT),
    "options_on_progress": (None, _POINTER, Progress, _POINTER),
    "options_on_notice": (None, _POINTER, Notice, _POINTER),
    "options_free": (None, _POINTER),
    "run": (_STATUS, _POINTER, _POINTER, _TEXT),
    "orbits": (_STATUS, _POINTER, _POINTER, c_int, _TEXT),
    "merge": (_STATUS, _POINTER, _POINTER, _TEXT),
    "replay": (_STATUS, _POINTER, _POINTER, c_size_t, _POINTER, _POINTER, _TEXT),
    "advance": (_STATUS, _POINTER, _POINTER, c_int64, _POINTER, _POINTER),
    "compile": (_STATUS, _POINTER, _POINTER, _TEXT, _TEXT, _POINTER),
    "conform": (_STATUS, _POINTER, _POINTER, _POINTER),
    "result_open": (_STATUS, _TEXT, _POINTER),
    "result_free": (None, _POINTER),
    "result_facts": (_POINTER, _POINTER),
    "result_shape": (_STATUS, _POINTER, _TEXT, _POINTER, _POINTER),
    "result_column": (_TEXT, _POINTER, _TEXT, c_size_t),
    "result_read": (_STATUS, _POINTER, _TEXT, _TEXT, c_int64, c_int64, _POINTER),
    "result_label": (_TEXT, _POINTER, _TEXT, _TEXT, c_double),
    "result_export": (_STATUS, _POINTER, _TEXT, _POINTER),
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

os.register_at_fork(
    before=library.tumble_before_fork,
    after_in_parent=library.tumble_after_fork_in_parent,
    after_in_child=library.tumble_after_fork_in_child,
)


def read_facts(facts: c_void_p) -> dict[str, Any]:
    """The top group's facts, and a dict for each other group."""
    found: dict[str, Any] = {}
    for i in range(library.tumble_facts_count(facts)):
        group = library.tumble_facts_group(facts, i).decode()
        value = library.tumble_facts_value(facts, i).decode(errors="replace")
        if library.tumble_facts_is_number(facts, i):
            value = int(value) if value.isdigit() else float(value)
        within = found.setdefault(group, {}) if group else found
        within[library.tumble_facts_key(facts, i).decode(errors="replace")] = value
    return found


def facts_from(function: Callable[..., object], *arguments: object) -> dict[str, Any]:
    """Those of a function that hands them over through its last argument."""
    facts = c_void_p()
    try:
        function(*arguments, ctypes.byref(facts))
        return read_facts(facts)
    finally:
        library.tumble_facts_free(facts)
