"""A result as an xarray Dataset."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._table import Table


def _paths(trajectory: Table, members: Any) -> tuple[Any, dict[str, Any]]:
    """The output times, and each column on them. A member's own end lies between those."""
    running = trajectory["status"] == "ok"
    spans, places = np.unique(np.abs(trajectory["t"][running]), return_inverse=True)
    rows = np.searchsorted(members, trajectory["member"][running])
    columns = {name: np.full((len(members), len(spans)), np.nan) for name in list(trajectory)[3:]}
    for name, values in columns.items():
        values[rows, places] = trajectory[name][running]
    return spans * (-1 if trajectory["t"].min() < 0 else 1), columns


def to_dataset(tables: Mapping[str, Table], info: Mapping[str, Any]) -> Any:
    import xarray

    final, inputs, trajectory = tables["final"], tables["inputs"], tables["trajectory"]
    units = info.get("units", {})
    dataset = xarray.Dataset(attrs={key: info[key] for key in ("study", "digest")})

    def variable(name: str, dimensions: tuple[str, ...], values: Any) -> tuple[Any, ...]:
        return dimensions, values, {"units": units[name]} if name in units else {}

    def unused(name: str, prefix: str) -> str:
        return unused(prefix + name, prefix) if name in dataset.variables else name

    has_paths = len(trajectory["member"]) > 0
    members = np.unique(trajectory["member"]) if has_paths else final["member"]
    chosen = np.searchsorted(final["member"], members)
    dataset.coords["member"] = members
    if has_paths:
        times, columns = _paths(trajectory, members)
        dataset.coords["time"] = variable("t", ("time",), times)
        for name, values in columns.items():
            dataset[unused(name, "path_")] = variable(name, ("member", "time"), values)
    for name in list(final)[1:]:
        dataset[unused(f"final_{name}", "final_")] = variable(
            name, ("member",), final[name][chosen]
        )
    for name in list(inputs)[1:]:
        dataset.coords[unused(name, "input_")] = variable(name, ("member",), inputs[name][chosen])
    return dataset
