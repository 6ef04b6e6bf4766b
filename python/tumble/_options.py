"""The options of a long call, and its progress."""

import os
import queue
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from ctypes import Array, byref, c_char_p, c_void_p
from typing import Literal

from tqdm import tqdm

from ._library import BadInput, Notice, Progress, library, texts, warn

Backend = Literal["auto", "reference", "cpu", "cuda"]
Isa = Literal["auto", "avx512", "avx2", "portable"]
Members = range | tuple[int, int] | str
ProgressCallback = Callable[[float, float], object]
Shown = ProgressCallback | bool | None


def _text_of(value: object) -> str:
    if isinstance(value, range):
        if value.step != 1:
            raise BadInput(f"members must be a range with no gaps, not {value}")
        return f"{value.start}:{value.stop}"
    if isinstance(value, tuple | list):
        return ":".join(map(str, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _as_flags(values: Mapping[str, object]) -> dict[str, str]:
    """As the command has them. One that is None is left out."""
    return {
        name.replace("_", "-"): _text_of(value)
        for name, value in values.items()
        if value is not None
    }


def flag_texts(values: Mapping[str, object]) -> "Array[c_char_p]":
    return texts(f"{name}={value}" for name, value in _as_flags(values).items())


def _is_watched() -> bool:
    """By a terminal, or in a notebook."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class _Bar(tqdm):  # type: ignore[misc]
    """In a forked child it has a lock of its own, since another thread may have held tqdm's."""


os.register_at_fork(after_in_child=lambda: _Bar.set_lock(threading.RLock()))


@contextmanager
def _progress_callback(progress: Shown) -> Iterator[ProgressCallback]:
    if callable(progress):
        yield progress
        return
    with _Bar(
        total=1,
        disable=not (_is_watched() if progress is None else progress),
        delay=0 if progress else 0.5,
        leave=False,
        bar_format="{percentage:3.0f}%|{bar}| {elapsed}, {remaining} left",
    ) as bar:
        yield lambda done, total: bar.update(min(done / total, 1) - bar.n if total else 0)


def call_with_options(
    call: Callable[[c_void_p], object], values: Mapping[str, object], progress: Shown = False
) -> None:
    """Notices become warnings. Ctrl-C, or an exception of `progress`, stops the call first.

    The library runs on another thread, since an exception cannot pass through a C callback.
    """
    news: queue.SimpleQueue[tuple[float, float] | str | None] = queue.SimpleQueue()
    stop = threading.Event()

    def go_on(_: object, done: float, total: float) -> bool:
        news.put((done, total))
        return not stop.is_set()

    on_progress = Progress(go_on)
    on_notice = Notice(lambda _, message: news.put(message.decode(errors="replace")))
    options = c_void_p()
    library.tumble_options_new(byref(options))

    def call_and_free() -> None:
        try:
            for name, text in _as_flags(values).items():
                library.tumble_options_set(options, name.encode(), text.encode())
            library.tumble_options_on_progress(options, on_progress, None)
            library.tumble_options_on_notice(options, on_notice, None)
            call(options)
        finally:
            library.tumble_options_free(options)

    with _progress_callback(progress) as show, ThreadPoolExecutor(1) as pool:
        try:
            running = pool.submit(call_and_free)
            running.add_done_callback(lambda _: news.put(None))
            while (item := news.get()) is not None:
                if isinstance(item, str):
                    warn(item)
                else:
                    show(*item)
            running.result()
        finally:
            stop.set()
