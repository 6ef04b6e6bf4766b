"""Ensembles of rigid bodies and underwater vehicles, by variational Lie-group methods.

    result = tumble.run(tumble.example("section"))
    result.plot()

Each command of `tumble` is a function of the same name, but `import` is `import_model`.
"""

from ._commands import (
    catalog,
    check,
    compile_study,
    conform,
    example,
    export,
    import_model,
    info,
    plot,
    report,
)
from ._library import BadInput, Error, Unavailable, library
from ._picture import Picture
from ._result import Result
from ._run import advance, merge, orbits, replay, run
from ._table import Table

# These two are not in __all__, so that `import *` hides no built-in.
compile = compile_study
list = catalog

__all__ = [
    "BadInput",
    "Error",
    "Picture",
    "Result",
    "Table",
    "Unavailable",
    "advance",
    "check",
    "conform",
    "example",
    "export",
    "import_model",
    "info",
    "merge",
    "orbits",
    "plot",
    "replay",
    "report",
    "run",
]
__version__: str = library.tumble_version().decode()
