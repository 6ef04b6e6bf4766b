"""Running a study."""

import itertools
import os
import queue
import shutil
import tempfile
import threading
import warnings
import weakref
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from ctypes import byref, c_char_p, c_void_p
from typing import Any

from numpy.typing import ArrayLike

from ._library import Notice, PathLike, Progress, library
from ._result import Result
from ._study import open_study

ProgressCallback = Callable[[float, float], object]


def example(name: str) -> str:
    """The text of a shipped study."""
    text = c_char_p()
    library.tumble_example(name.encode(), byref(text))
    return (text.value or b"").decode()


def _run_aside(
    study: c_void_p, options: c_void_p, path: PathLike, progress: ProgressCallback | None
) -> None:
    """The library runs on another thread, since an exception cannot pass through a C callback.

    Ctrl-C, or an exception of `progress`, stops the run at a checkpoint and is then raised here.
    """
    news: queue.SimpleQueue[tuple[float, float] | str | None] = queue.SimpleQueue()
    stop = threading.Event()

    def go_on(_: object, done: float, total: float) -> bool:
        news.put((done, total))
        return not stop.is_set()

    on_progress = Progress(go_on)
    on_notice = Notice(lambda _, message: news.put(message.decode(errors="replace")))
    library.tumble_options_on_progress(options, on_progress, None)
    library.tumble_options_on_notice(options, on_notice, None)
    with ThreadPoolExecutor(1) as pool:
        try:
            running = pool.submit(library.tumble_run, study, options, os.fsencode(path))
            running.add_done_callback(lambda _: news.put(None))
            while (item := news.get()) is not None:
                if isinstance(item, str):
                    warnings.warn(item, stacklevel=3)
                elif progress:
                    progress(*item)
            running.result()
        finally:
            stop.set()


def _warn_of(result: Result) -> None:
    """Passes on the advice that ends the command's summary, but for what a notice has said."""
    info = result.info
    for topic, advice in info.get("advice", {}).items():
        if topic in info["counts"]:
            count = f"{info['counts'][topic]} of {info['members']} members"
            warnings.warn(f"{count} are {topic}; {advice}", stacklevel=3)
        elif topic == "step_error":
            warnings.warn(advice, stacklevel=3)
        elif topic not in ("mismatch", "versions"):
            warnings.warn(f"{topic}: {advice}", stacklevel=3)


def _remove(folder: str, owner: int) -> None:
    if os.getpid() == owner:  # a forked child runs its parent's finalizers too
        shutil.rmtree(folder, ignore_errors=True)


def run(
    study: PathLike | Mapping[str, Any],
    output: PathLike | None = None,
    *,
    inputs: Mapping[str, ArrayLike] | None = None,
    settings: Mapping[str, object] | None = None,
    progress: ProgressCallback | None = None,
    **options: str | float | bool,
) -> Result:
    """Runs a study file, or a dict with the same keys.

    Without `output`, the file lasts as long as the Result. `inputs` gives one value a member for
    each name. `settings` overrides dotted keys. `progress` gets the member-steps done and in all.
    The options are the flags of `tumble run`, as in `backend="cpu", members="0:100", force=True`.
    A custom force that contradicts its potential is refused, unless `mismatch="warn"`.
    """
    with ExitStack() as always, ExitStack() as on_failure:
        handle = open_study(study, settings or {}, inputs or {})
        always.callback(library.tumble_study_free, handle)
        said = (library.tumble_study_warning(handle, i) for i in itertools.count())
        for warning in itertools.takewhile(bool, said):
            warnings.warn(warning.decode(errors="replace"), stacklevel=2)

        chosen = c_void_p()
        library.tumble_options_new(byref(chosen))
        always.callback(library.tumble_options_free, chosen)
        for name, value in {"mismatch": "refuse", **options}.items():
            text = str(value).lower() if isinstance(value, bool) else str(value)
            library.tumble_options_set(chosen, name.encode(), text.encode())

        if output is None:
            folder = tempfile.mkdtemp(prefix="tumble-")
            on_failure.callback(_remove, folder, os.getpid())
            output = os.path.join(folder, "result.h5")
        _run_aside(handle, chosen, output, progress)
        result = Result(output)
        weakref.finalize(result, on_failure.pop_all().close)
        _warn_of(result)
        return result
