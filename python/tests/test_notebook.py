import copy
import gc
import inspect
import pickle
import re
import subprocess
import sys
from collections.abc import Mapping

import numpy as np
import pandas
import pytest
import tumble

# Member k rises at the speed k + 1, and stops at z = 2.5.
RISING = """
model: vehicle
inputs: {speed: member + 1}
body: {mass: 1, inertia: [1, 1, 1]}
initial: {velocity: [0, 0, speed]}
ensemble: {members: 4}
integrator: {method: verlet, step: 0.25, duration: 1}
stop: [{variable: z, above: 2.5}]
measures: {top: {max: z}}
requirements: {low: top < 2.25}
output: {every: 0.5, trajectories: 3}
units: {z: <b>m</b>, t: s}
"""
SPINNING = {
    "model": "body",
    "body": {"inertia": [1, 1, 2]},
    "initial": {},
    "integrator": {"method": "splitting", "step": 0.01, "duration": 2},
}


def rising(*output, **more):
    return tumble.run(RISING, *output, backend="reference", **more)


def test_the_text_of_an_example_runs():
    result = tumble.run(tumble.example("dipole"), settings={"integrator.duration": 1})
    assert result["final"]["t"][0] == 1
    with pytest.raises(tumble.BadInput, match="nowhere.yaml"):
        tumble.run("nowhere.yaml")


def test_a_result_is_a_mapping_of_tables():
    result = rising()
    assert isinstance(result, Mapping) and "final" in result and "image" not in result
    assert 3 not in result and result.get("orbits") is None
    assert list(result)[:2] == ["inputs", "final"] and len(result) == len(result.info["rows"])
    assert result == result and result != rising() and {result: 1}[result] == 1
    with pytest.raises(KeyError, match="did you mean 'final'"):
        result["fnal"]
    with pytest.raises(tumble.BadInput, match="needs"):
        result["sensitivity"]
    with pytest.raises(KeyError, match="no column 'depth'"):
        result["final"]["depth"]


def test_a_column_is_read_when_it_is_asked_for_even_if_the_result_has_gone(monkeypatch):
    read, column = [], tumble._table.OpenFile.column
    monkeypatch.setattr(
        tumble._table.OpenFile, "column", lambda *given: read.append(given[2]) or column(*given)
    )
    final = rising()["final"]
    gc.collect()
    assert "z" in final and len(final) > 20 and "4 rows" in repr(final) and read == []
    np.testing.assert_allclose(final["z"], [1, 2, 2.5, 2.5])
    assert final["z"] is final["z"] and read == ["z"]


def test_a_table_serves_wherever_a_dict_does():
    result = rising()
    for made in (
        dict,
        lambda t: {**t},
        lambda t: t.copy(),
        lambda t: t | {},
        lambda t: {} | t,
        copy.deepcopy,
        lambda t: dict(t.items()),
        lambda t: dict(zip(t, t.values(), strict=True)),
        pandas.DataFrame,
        lambda t: pickle.loads(pickle.dumps(t)),
    ):
        assert list(made(result["inputs"])["speed"]) == [1, 2, 3, 4]
    table = result["inputs"]
    table["twice"] = 2 * table.pop("speed")
    assert list(table) == ["member", "twice"] and table.get("speed") is None


def test_a_pickle_holds_a_temporary_result_and_names_any_other(tmp_path):
    held = pickle.loads(pickle.dumps(rising()))
    gc.collect()
    named = pickle.dumps(rising(tmp_path / "r.h5"))
    assert len(named) < 1000
    assert held.info["digest"] == pickle.loads(named).info["digest"] and held.path.exists()
    rising(tmp_path / "r.h5", force=True, members=range(2))
    with pytest.raises(tumble.BadInput, match="replaced"):
        pickle.loads(named)


def test_its_reprs_give_the_verdict_and_keep_markup_as_text():
    result = rising()
    assert "2 ok, 2 stopped" in repr(result) and "low: probability 0.5" in repr(result)
    assert "&lt;b&gt;m&lt;/b&gt;" in result._repr_html_() and "<b>" not in result._repr_html_()


def test_pandas_and_export_have_the_same_table(tmp_path):
    result = rising()
    tumble.export(result, "trajectory", tmp_path / "t.csv")
    written = pandas.read_csv(tmp_path / "t.csv", dtype=str)
    for name in written.columns.drop("status"):
        written[name] = written[name].map(float)  # Python's reads every digit
    pandas.testing.assert_frame_equal(
        result.to_pandas("trajectory"), written, check_dtype=False, check_exact=True
    )
    with pytest.raises(tumble.BadInput, match="result itself"):
        result.export("final", result.path)


def test_xarray_has_the_paths_as_member_by_time():
    paths = rising().to_xarray()
    assert paths["z"].dims == ("member", "time") and paths["time"].attrs["units"] == "s"
    np.testing.assert_array_equal(paths["time"], [0, 0.5, 1])
    np.testing.assert_allclose(paths["z"], [[0, 0.5, 1], [0, 1, 2], [0, 1.5, np.nan]])
    np.testing.assert_allclose(paths["final_t"], [1, 1, 2.5 / 3])
    assert list(paths["speed"]) == [1, 2, 3] and paths["final_status"][2] == "stopped"
    assert dict(rising(settings={"output": None}).to_xarray().sizes) == {"member": 4}
    backwards = rising(settings={"integrator.duration": -1}).to_xarray()
    assert backwards["z"].sel(member=1, time=-0.5) == pytest.approx(-1)


def test_a_plot_without_a_path_shows_inline_and_takes_tuples(tmp_path):
    result = rising()
    picture = result.plot(y="z", xrange=(0, 2), size=(4, 3), dpi=100, font_size=9)
    assert repr(picture) == "<tumble.Picture of 400 by 300 pixels>"
    result.plot(tmp_path / "p.png", y="z", xrange="0:2", size="4:3", dpi=100, **{"font-size": 9})
    assert picture._repr_png_() == (tmp_path / "p.png").read_bytes()
    assert tumble.plot(result.path, y="z").png != picture.png


def test_a_progress_bar_shows_only_where_it_is_watched_or_wanted(capsys):
    rising()
    assert capsys.readouterr().err == ""
    rising(progress=True)
    assert "%|" in capsys.readouterr().err


def test_a_warning_names_the_callers_line():
    with pytest.warns(UserWarning) as said:
        rising(require=0.9, settings={"inputs.idle": 1})
    assert "idle" in str(said[0].message) and "low is not met" in str(said[1].message)
    assert {warning.filename for warning in said} == {__file__}


def test_every_command_is_a_function_with_types_and_a_docstring():
    def usage(*words):
        return subprocess.check_output(
            [sys.executable, "-m", "tumble", *words, "--help"], text=True
        )

    commands = re.findall(r"^  (\w+)  +\w", usage(), re.MULTILINE)
    assert len(commands) > 10
    for command in commands:
        function = getattr(tumble, command.replace("import", "import_model"))
        parameters = inspect.signature(
            tumble.Result.plot if command == "plot" else function
        ).parameters
        flags = set(re.findall(r"^  (?:-\w, )?--([\w-]+)", usage(command), re.MULTILINE))
        assert {
            f.replace("-", "_") for f in flags - {"help", "json", "set", "no-mpi", "output"}
        } <= set(parameters)
        assert function.__doc__ and set(function.__annotations__) > set(
            inspect.signature(function).parameters
        )


def test_parts_merge_and_the_worst_member_replays():
    whole = tumble.merge(rising(members=part) for part in ((2, 4), range(2)))
    assert whole.info["digest"] == rising().info["digest"]
    worst = whole["requirements"]["worst_member"][0]
    paths = tumble.replay(whole, worst, settings={"output.every": 0.125}, backend="reference")
    np.testing.assert_allclose(paths["trajectory"]["z"][:3], [0, 0.5, 1])
    with pytest.raises(tumble.BadInput, match="whole numbers"):
        tumble.replay(whole, [0.5])


def test_advance_takes_arrays_and_follows_the_symmetric_tops_formula():
    spin = np.linspace(0, 3, 7)
    states = np.zeros((7, 7), order="F")
    states[:, 0], states[:, 4], states[:, 6] = 1, 1, spin
    moved, statuses = tumble.advance(SPINNING, states, backend="reference")
    np.testing.assert_allclose(moved[:, 4] + 1j * moved[:, 5], np.exp(1j * spin), atol=1e-10)
    assert list(statuses) == ["ok"] * 7 and np.all(states[:, 4] == 1)
    with pytest.warns(UserWarning, match="1 of 1 states have failed"):
        assert tumble.advance(SPINNING, np.zeros(7), backend="reference")[1] == "invalid"
    with pytest.raises(tumble.BadInput, match="has 7 numbers"):
        tumble.advance(SPINNING, np.zeros((7, 13)))


def test_an_orbit_of_the_top_has_the_period_of_its_precession():
    settings = {
        "initial.angular_momentum": [1, 0, 2],
        "section.variable": "ly",
        "integrator.duration": 20,
    }
    found = tumble.orbits(SPINNING, settings=settings, backend="reference")
    assert found["orbits"]["status"][0] == "ok"
    assert found["orbits"]["period"][0] == pytest.approx(2 * np.pi, rel=1e-6)


def test_check_conform_compile_list_and_import(tmp_path):
    with pytest.warns(UserWarning, match="1 of 4 members are invalid"):
        assert tumble.check(RISING, settings={"body.mass": "member"})["members"] == 4
    assert tumble.conform(SPINNING, isa="portable")["verdict"] == "agree"
    assert (
        tumble.compile(SPINNING, tmp_path / "k.c", emit="source", isa="portable")["backend"]
        == "cpu"
    )
    assert "KERNEL_PLAN" in (tmp_path / "k.c").read_text() and "verlet" in tumble.list("methods")
    (tmp_path / "m.urdf").write_text(
        '<robot name="r"><link name="a"><visual/><inertial><mass value="7"/>'
        '<inertia ixx="1" iyy="1" izz="1" ixy="0" ixz="0" iyz="0"/></inertial></link></robot>'
    )
    with pytest.warns(UserWarning, match="left out: <visual>"):
        assert "mass: 7" in tumble.import_model(tmp_path / "m.urdf", fluid_density=0)
