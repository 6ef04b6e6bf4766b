"""From a path, a text or a dict, with settings and arrays of members, to the library's study."""

import itertools
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from ctypes import Array, byref, c_char_p, c_void_p
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._library import BadInput, PathLike, library, texts, warn

Study = PathLike | Mapping[str, Any]
Settings = Mapping[str, object] | None
Inputs = Mapping[str, ArrayLike] | None


def _is_rotation(value: object) -> bool:
    return hasattr(value, "as_quat")


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise BadInput(f"a study cannot hold a {type(value).__name__}")


def _yaml(value: object) -> str:
    return json.dumps(value, default=_plain, ensure_ascii=False, indent=1)


def _with_attitude(study: Mapping[str, Any], columns: dict[str, Any]) -> Mapping[str, Any]:
    """Spells out a SciPy Rotation at initial.attitude. One for each member adds four columns."""
    initial = study.get("initial")
    if not isinstance(initial, Mapping) or not _is_rotation(initial.get("attitude")):
        return study
    initial = dict(initial)
    xyzw = initial.pop("attitude").as_quat()
    if xyzw.ndim == 2:
        names = [f"attitude_q{c}" for c in "xyzw"]
        columns.update(zip(names, xyzw.T, strict=True))
        xyzw = names
    return {**study, "initial": {**initial, "quaternion_xyzw": xyzw}}


def setting_texts(settings: Settings) -> "Array[c_char_p]":
    return texts(f"{key}={_yaml(value)}" for key, value in (settings or {}).items())


def _is_text(study: str) -> bool:
    """A study has several lines, or is one map in braces."""
    return ("\n" in study or study.lstrip().startswith("{")) and not os.path.exists(study)


def _read(study: Study, settings: Settings, inputs: Inputs) -> c_void_p:
    handle, columns, listed = c_void_p(), dict(inputs or {}), setting_texts(settings)
    if isinstance(study, Mapping):
        text, name = _yaml(dict(_with_attitude(study, columns))).encode(), b"study"
    elif isinstance(study, str) and _is_text(study):
        text, name = study.encode(), b"study"
    else:
        text, name = None, os.fsencode(study)
    if columns:
        arrays = [np.asarray(column, dtype=np.float64) for column in columns.values()]
        if any(array.ndim != 1 or array.shape != arrays[0].shape for array in arrays):
            shapes = {key: array.shape for key, array in zip(columns, arrays, strict=True)}
            raise BadInput(f"each input needs one value a member; their shapes are {shapes}")
        rows = np.ascontiguousarray(np.column_stack(arrays))
        library.tumble_study_with_members(
            text, name, listed, texts(columns), rows.ctypes.data, len(rows), byref(handle)
        )
    elif text is None:
        library.tumble_study_load(name, listed, byref(handle))
    else:
        library.tumble_study_parse(text, name, listed, byref(handle))
    return handle


@contextmanager
def open_study(study: Study, settings: Settings, inputs: Inputs) -> Iterator[c_void_p]:
    """Its warnings become Python's."""
    handle = _read(study, settings, inputs)
    try:
        said = (library.tumble_study_warning(handle, i) for i in itertools.count())
        for warning in itertools.takewhile(bool, said):
            warn(warning.decode(errors="replace"))
        yield handle
    finally:
        library.tumble_study_free(handle)
