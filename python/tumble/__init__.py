"""Ensembles of rigid bodies and underwater vehicles, by variational Lie-group methods."""

from ._library import BadInput, Error, Unavailable, library
from ._result import Result
from ._run import example, run

__all__ = ["BadInput", "Error", "Result", "Unavailable", "example", "run"]
__version__: str = library.tumble_version().decode()
