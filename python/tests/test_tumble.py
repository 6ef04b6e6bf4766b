import signal
import subprocess
import sys

import numpy as np
import pytest
import tumble
from scipy.spatial.transform import Rotation

TOP = {
    "model": "body",
    "body": {"inertia": np.array([1.0, 1.0, 2.0])},
    "initial": {"angular_momentum": [1, 0, "spin"]},
    "integrator": {"method": "splitting", "step": 0.01, "duration": 2},
}
ENDLESS = {"inputs.spin": 1, "integrator.duration": 1e8}


def test_members_from_arrays_follow_the_symmetric_tops_formula():
    spin = np.linspace(0, 3, 14)[::2]
    result = tumble.run(TOP, inputs={"spin": spin})
    final = result["final"]
    np.testing.assert_allclose(final["lx"] + 1j * final["ly"], np.exp(1j * spin), atol=1e-10)
    assert list(final["status"]) == ["ok"] * 7 and list(final["member"]) == list(range(7))
    assert result.info["counts"]["ok"] == 7
    path = result.path
    del result
    assert not path.exists()


def test_a_file_gives_the_bits_of_the_command(tmp_path):
    study = tmp_path / "s.yaml"
    study.write_text(tumble.example("dipole"))
    flags = ["--set", "integrator.duration=1", "-o", tmp_path / "a.h5"]
    subprocess.run([sys.executable, "-m", "tumble", "run", study, *flags], check=True)
    result = tumble.run(study, tmp_path / "b.h5", settings={"integrator.duration": 1})
    assert result.info["digest"] == tumble.Result(tmp_path / "a.h5").info["digest"]
    result.plot(tmp_path / "b.png", x="t", y="energy")
    assert (tmp_path / "b.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("turns", [[0.3, -1, 2], [[0.3, -1, 2], [1, 0, 0]]])
def test_rotations_pass_both_ways(turns):
    start = Rotation.from_rotvec(turns)
    result = tumble.run({**TOP, "initial": {"attitude": start, "angular_velocity": [0, 0, 0.5]}})
    error = result.rotation().inv() * start * Rotation.from_rotvec([0, 0, 1])
    assert np.max(error.magnitude()) < 1e-12


def test_errors_carry_the_librarys_message():
    with pytest.raises(tumble.BadInput, match="integrator.method.*verlet"):
        tumble.run(TOP, inputs={"spin": [1]}, settings={"integrator.method": "verlit"})
    with pytest.raises(tumble.BadInput, match="shapes"):
        tumble.run(TOP, inputs={"spin": [1, 2], "other": [1]})
    with pytest.warns(UserWarning, match="idle"):
        tumble.run(TOP, inputs={"spin": [1], "idle": [1]})


def test_ctrl_c_leaves_a_checkpoint(tmp_path):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    seen = []

    def progress(done, total):
        seen.append((done, total))
        if done > 0:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        tumble.run(TOP, tmp_path / "r.h5", settings=ENDLESS, progress=progress)
    assert 0 < seen[-1][0] < seen[-1][1] == 1e10
    assert (tmp_path / "r.h5.work" / "checkpoint").exists() and not (tmp_path / "r.h5").exists()


def test_failed_members_get_a_warning():
    with pytest.warns(UserWarning) as said:
        tumble.run(TOP, inputs={"spin": [1, 1e9, 1e9]})
    assert "2 of 3 members are not-converged; first member 1" in str(said[0].message)


def test_a_step_that_is_too_long_gets_a_warning_and_a_tolerance_gets_the_rate():
    hull = {
        "model": "body",
        "body": {"inertia": [0.37, 0.37, 0.37]},
        "forces": [
            {"type": "damping", "quadratic": [4, 4, 4]},
            {"type": "load", "torque": [0, 0, 32]},
        ],
        "initial": {},
        "integrator": {"method": "rkmk", "step": 0.05, "duration": 20},
    }
    with pytest.warns(UserWarning, match="1 of 1 members have a step_error above 0.01"):
        assert tumble.run(hull, backend="reference")["final"]["step_error"][0] > 0.01
    final = tumble.run({**hull, "integrator": {"duration": 20}}, backend="reference")["final"]
    assert final["wz"][0] == pytest.approx(8**0.5, abs=1e-6) and final["steps"][0] > 10


def test_a_force_that_contradicts_its_potential_is_refused(tmp_path):
    source = tmp_path / "own.c"
    source.write_text(
        "TUMBLE_POTENTIAL(s, p) { return to_body(s, vec(K(0), K(0), K(1))).x; }\n"
        "TUMBLE_FORCE(s, p) { return wrench_of(zero_vector(), vec(K(1), K(0), K(0))); }\n"
    )
    study = {**TOP, "inputs": {"spin": 1}, "forces": [{"type": "custom", "source": source}]}
    with pytest.raises(tumble.BadInput, match="not minus the gradient"):
        tumble.run(study)
    with pytest.warns(UserWarning, match="not minus the gradient"):
        tumble.run(study, mismatch="warn")


def test_a_forked_child_leaves_its_parents_result_alone():
    program = (
        "import os, sys, tumble\n"
        "result = tumble.run({'model': 'body', 'body': {'inertia': [1, 1, 1]}, 'initial': {},\n"
        "                     'integrator': {'method': 'verlet', 'step': 1, 'duration': 1}})\n"
        "if os.fork() == 0:\n"
        "    sys.exit()\n"
        "os.wait()\n"
        "assert result.path.exists() and result['final']['qw'][0] == 1\n"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_a_result_grows_and_has_its_verdict(tmp_path):
    study = {
        "model": "body",
        "body": {"inertia": [1, 1, 1]},
        "initial": {"angular_velocity": [0, 0, "member/10"]},
        "integrator": {"duration": 1},
        "measures": {"top": {"max": "wz"}},
        "requirements": {"slow": "top < 0.25"},
    }
    path = tmp_path / "r.h5"
    tumble.run(study, path, settings={"ensemble.members": 2}, backend="reference")
    result = tumble.run(
        study, path, settings={"ensemble.members": 4}, backend="reference", extend=True
    )
    assert result["requirements"]["probability"][0] == 0.75
    assert "worst member 3" in result.info["verdict"]["slow"]
