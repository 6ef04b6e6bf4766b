"""The commands that write no result."""

import json
import os
from collections.abc import Callable, Mapping
from ctypes import byref, c_char_p, c_void_p
from typing import Any, Literal

from ._library import BadInput, PathLike, facts_from, library, warn
from ._options import Backend, Isa, Members, Shown, call_with_options, flag_texts
from ._picture import Picture
from ._result import Result, opened
from ._study import Inputs, Settings, Study, open_study
from ._summary import doubts


def _facts_with_options(
    call: Callable[[c_void_p, object], object],
    values: Mapping[str, object],
    progress: Shown = False,
) -> dict[str, Any]:
    """`call` gets the options, and where to put its facts."""
    found: dict[str, Any] = {}
    call_with_options(lambda options: found.update(facts_from(call, options)), values, progress)
    return found


def check(study: Study, *, inputs: Inputs = None, settings: Settings = None) -> dict[str, Any]:
    """Reads a study and tries its first steps. Returns what a run would do."""
    with open_study(study, settings, inputs) as handle:
        found = facts_from(library.tumble_study_describe, handle)
    for _, words in doubts(found):
        warn(words)
    return found


def conform(
    study: Study,
    *,
    inputs: Inputs = None,
    settings: Settings = None,
    progress: Shown = None,
    backend: Backend | None = None,
    threads: int | None = None,
    isa: Isa | None = None,
    device: int | None = None,
    members: Members | None = None,
) -> dict[str, Any]:
    """Compares the bits of every back end at hand with the reference's.

    The answer has an entry for each, and a "verdict". Any but "agree" gets a warning.
    """
    values = {
        "backend": backend,
        "threads": threads,
        "isa": isa,
        "device": device,
        "members": members,
    }
    with open_study(study, settings, inputs) as handle:
        found = _facts_with_options(
            lambda how, out: library.tumble_conform(handle, how, out), values, progress
        )
    if found["verdict"] != "agree":
        warn(f"the verdict on the back ends is '{found['verdict']}'")
    return found


def compile_study(
    study: Study,
    output: PathLike | None = None,
    *,
    emit: Literal["source", "rows", "object", "cubin", "ptx"] | None = None,
    inputs: Inputs = None,
    settings: Settings = None,
    backend: Literal["cpu", "cuda"] | None = None,
    isa: Isa | None = None,
    arch: str | None = None,
) -> dict[str, Any]:
    """Compiles a study's kernel into the cache, and to `output` in the form `emit`.

    Returns the compiler, its time and, for cuda, the registers. The hardware need not be here.
    """
    if emit and output is None:
        raise BadInput("emit needs a file to write; give `output`")
    where = (emit.encode() if emit else None, None if output is None else os.fsencode(output))
    values = {"backend": backend, "isa": isa, "arch": arch}
    with open_study(study, settings, inputs) as handle:
        found = _facts_with_options(
            lambda how, out: library.tumble_compile(handle, how, *where, out), values
        )
    return dict(found["provenance"])


def example(name: str) -> str:
    """The text of a shipped study, which `run` takes. `tumble.list("examples")` names them."""
    text = c_char_p()
    library.tumble_example(name.encode(), byref(text))
    return (text.value or b"").decode()


def import_model(
    path: PathLike, *, model: str | None = None, fluid_density: float | None = None
) -> str:
    """The text of a study for an SDF or URDF model. What it leaves out comes as warnings."""
    settings = flag_texts({"model": model, "fluid_density": fluid_density})
    found = facts_from(library.tumble_import, os.fsencode(path), settings)
    for words in found.get("notes", {}).values():
        warn(words)
    for words in found.get("left_out", {}).values():
        warn(f"left out: {words}")
    return str(found["study"])


def catalog(what: str | None = None, *, schema: bool = False) -> dict[str, Any]:
    """What a study may name, with descriptions: "methods", "forces" or another list, or all.

    With `schema`, the JSON Schema of a study instead.
    """
    if schema:
        if what is not None:
            raise BadInput(f"the schema is that of a whole study; leave out '{what}'")
        return dict(json.loads(facts_from(library.tumble_schema)["schema"]))
    found = facts_from(library.tumble_catalog)
    if what is not None and what not in found:
        raise BadInput(f"there is no list of '{what}'; choose from {', '.join(found)}")
    return found if what is None else dict(found[what])


def info(result: Result | PathLike) -> dict[str, Any]:
    """A result's digest, counts, verdict, provenance and study."""
    return opened(result).info


def export(result: Result | PathLike, table: str, output: PathLike) -> None:
    """Writes a table of a result as CSV, with numbers that read back exactly."""
    opened(result).export(table, output)


def plot(result: Result | PathLike, output: PathLike | None = None, **flags: Any) -> Picture | None:
    """Draws a result. `Result.plot` has the keywords."""
    return opened(result).plot(output, **flags)


def report(result: Result | PathLike, output: PathLike) -> None:
    """Writes a result as one HTML page that opens with the verdict."""
    opened(result).report(output)
