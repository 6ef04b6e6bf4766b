"""The commands that integrate members: run, orbits, replay, merge and advance."""

import itertools
import operator
import os
from collections.abc import Callable, Iterable, Mapping
from ctypes import c_int64, c_void_p
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import BadInput, PathLike, library, texts, warn
from ._options import Backend, Isa, Members, Shown, call_with_options
from ._result import Result, opened, written_by
from ._study import Inputs, Settings, Study, open_study, setting_texts
from ._summary import doubts, unmet


def _warn_of(result: Result, require: float | None, has_read_study: bool) -> None:
    """Passes on what ends the command's summary, but for what the study or a notice has said."""
    info = result.info
    for words in () if has_read_study else info.get("warnings", {}).values():
        warn(words)
    for topic, words in doubts(info):
        if topic != "versions" and not (topic == "mismatch" and has_read_study):
            warn(words)
    if require is not None and "requirements" in result:
        for words in unmet(info, result["requirements"], require):
            warn(words)


def _make(
    call: Callable[[c_void_p, bytes], object],
    output: PathLike | None,
    values: Mapping[str, Any],
    progress: Shown,
    has_read_study: bool = True,
) -> Result:
    """`call` gets the options and the path."""

    def write(path: PathLike) -> None:
        call_with_options(lambda options: call(options, os.fsencode(path)), values, progress)

    result = written_by(write, output)
    _warn_of(result, values.get("require"), has_read_study)
    return result


def run(
    study: Study,
    output: PathLike | None = None,
    *,
    inputs: Inputs = None,
    settings: Settings = None,
    progress: Shown = None,
    backend: Backend | None = None,
    threads: int | None = None,
    isa: Isa | None = None,
    device: int | None = None,
    members: Members | None = None,
    batch: int | None = None,
    checkpoint: float | Literal["never"] | None = None,
    resume: bool = False,
    force: bool = False,
    extend: bool = False,
    require: float | None = None,
    mismatch: Literal["warn", "refuse", "ignore"] = "refuse",
    **options: str | float | bool,
) -> Result:
    """Runs a study: a file, the text of one, or a dict with the same keys.

    Without `output`, the file lasts as long as the Result. `inputs` gives one value a member for
    each name, and `settings` overrides dotted keys. A progress bar shows on a terminal and in a
    notebook; `progress` may be False, True, or a function of the member-steps done and in all.

    The rest are the flags of `tumble run`. A requirement whose lower bound is under `require` gets
    a warning. A custom force that contradicts its potential is refused, unless `mismatch="warn"`.
    """
    values = {
        "backend": backend,
        "threads": threads,
        "isa": isa,
        "device": device,
        "members": members,
        "batch": batch,
        "checkpoint": checkpoint,
        "resume": resume,
        "force": force,
        "extend": extend,
        "require": require,
        "mismatch": mismatch,
        **options,
    }
    with open_study(study, settings, inputs) as handle:
        return _make(
            lambda how, path: library.tumble_run(handle, how, path), output, values, progress
        )


def orbits(
    study: Study,
    output: PathLike | None = None,
    *,
    returns: int = 1,
    inputs: Inputs = None,
    settings: Settings = None,
    progress: Shown = None,
    backend: Backend | None = None,
    threads: int | None = None,
    isa: Isa | None = None,
    device: int | None = None,
    members: Members | None = None,
    force: bool = False,
) -> Result:
    """Takes each member's start as a guess for an orbit that closes after so many `returns`.

    The table `orbits` has their periods and Floquet multipliers. The rest is as for `run`.
    """
    values = {
        "backend": backend,
        "threads": threads,
        "isa": isa,
        "device": device,
        "members": members,
        "force": force,
        "mismatch": "refuse",
    }
    count = min(max(operator.index(returns), 0), 2**31 - 1)
    with open_study(study, settings, inputs) as handle:
        return _make(
            lambda how, path: library.tumble_orbits(handle, how, count, path),
            output,
            values,
            progress,
        )


def replay(
    result: Result | PathLike,
    members: int | Iterable[int],
    output: PathLike | None = None,
    *,
    settings: Settings = None,
    backend: Backend | None = None,
    isa: Isa | None = None,
    device: int | None = None,
    allow_stored_c: bool = False,
    force: bool = False,
) -> Result:
    """Runs members of a result again, from that result alone, and keeps their paths.

    `settings={"output.every": 0.01}` records more often. Custom C that the result has kept is
    compiled and run only with `allow_stored_c`.
    """
    numbers = np.atleast_1d(list(members) if isinstance(members, Iterable) else members)
    if numbers.ndim != 1 or not np.all((numbers == np.floor(numbers)) & (np.abs(numbers) < 2**53)):
        raise BadInput(f"members are whole numbers, not {numbers}")
    chosen, source = (c_int64 * len(numbers))(*map(int, numbers)), opened(result)
    values = {
        "backend": backend,
        "isa": isa,
        "device": device,
        "allow_stored_c": allow_stored_c,
        "force": force,
    }
    return _make(
        lambda how, path: library.tumble_replay(
            source._file.handle, chosen, len(chosen), setting_texts(settings), how, path
        ),
        output,
        values,
        False,
        has_read_study=False,
    )


def merge(
    parts: Iterable[Result | PathLike],
    output: PathLike | None = None,
    *,
    require: float | None = None,
    force: bool = False,
) -> Result:
    """Joins results of `members` ranges, in any order, into the one that a whole run gives."""
    if isinstance(parts, str | Result):
        raise BadInput("merge takes a list of parts")
    held = list(parts)  # so that temporary ones last
    paths = texts(part._absolute if isinstance(part, Result) else part for part in held)
    values = {"require": require, "force": force}
    return _make(
        lambda how, path: library.tumble_merge(paths, how, path),
        output,
        values,
        False,
        has_read_study=False,
    )


def advance(
    study: Study,
    states: ArrayLike,
    *,
    inputs: Inputs = None,
    settings: Settings = None,
    progress: Shown = None,
    backend: Backend | None = None,
    threads: int | None = None,
    isa: Isa | None = None,
    device: int | None = None,
) -> tuple[NDArray[np.float64], NDArray[np.str_]]:
    """Takes your own states through the study's duration. Returns the new ones and their statuses.

    Each row is one state, and row i has the body and forces of member i. Its numbers are

        body      qw qx qy qz  lx ly lz
        vehicle   qw qx qy qz  lx ly lz  x y z  px py pz
        body-n    R and then L, each n by n by rows

    and then the study's own `states` and `noise`. The array that you give stays as it is.
    """
    moved = np.array(states, dtype=np.float64, order="C")
    codes = np.zeros(moved.shape[:-1], dtype=np.intc)
    values = {"backend": backend, "threads": threads, "isa": isa, "device": device}
    with open_study(study, settings, inputs) as handle:
        size = library.tumble_study_state_size(handle)
        if moved.shape[-1:] != (size,):
            raise BadInput(f"a state of this study has {size} numbers; the shape is {moved.shape}")
        arrays = (codes.size, moved.ctypes.data, codes.ctypes.data)
        call_with_options(
            lambda how: library.tumble_advance(handle, how, *arrays), values, progress
        )
    names = itertools.takewhile(bool, map(library.tumble_member_status_name, itertools.count()))
    statuses = np.array([name.decode() for name in names])[codes]
    failed = np.flatnonzero(~np.isin(statuses, ["ok", "stopped", "infeasible"]))
    if len(failed):
        warn(f"{len(failed)} of {codes.size} states have failed; the first is row {failed[0]}")
    return moved, statuses
