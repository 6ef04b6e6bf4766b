"""Verdicts and warnings, as Python gives them."""

import pytest
import tumble
from tumble import _summary

# The rate is k + d, with d normal, so the designs pass with the probabilities 0.99, 0.93 and 0.69.
DESIGNS = {
    "model": "body",
    "body": {"inertia": [1, 1, 1]},
    "inputs": {
        "k": {"grid": {"from": 1, "to": 3, "count": 3}},
        "d": {"normal": {"mean": 0, "std": 1}},
    },
    "initial": {"angular_velocity": ["k + d", 0, 0]},
    "integrator": {"method": "verlet", "step": 0.01, "duration": 0.01},
    "requirements": {"slow": "wx < 3.5"},
    "ensemble": {"members": 3000},
}


def test_require_judges_each_design():
    with pytest.warns(UserWarning) as said:
        result = tumble.run(DESIGNS, backend="reference", require=0.8)
    assert len(said) == 1
    assert str(said[0].message).startswith("slow is not met at a probability of 0.8 at k = 3: ")
    assert result["requirements"]["k"].tolist() == [1, 2, 3]
    assert result["requirements"]["probability"] == pytest.approx([0.994, 0.933, 0.691], abs=0.05)
    assert all(f"slow at k = {k}: probability" in repr(result) for k in (1, 2, 3))


def test_of_many_designs_the_rest_are_counted():
    settings = {"inputs.k.grid.count": 30, "requirements.slow": "wx < -9"}
    with pytest.warns(UserWarning) as said:
        result = tumble.run(DESIGNS, backend="reference", settings=settings, require=0.8)
    assert "in 30 of 30 designs" in str(said[-1].message)
    assert "the 16 worst of 30 designs" in repr(result)


def test_a_merge_and_a_replay_repeat_the_warnings_of_the_study():
    with pytest.warns(UserWarning, match="idle"):
        parts = [
            tumble.run(DESIGNS, backend="reference", settings={"inputs.idle": 1}, members=members)
            for members in ("0:10", "10:3000")
        ]
    with pytest.warns(UserWarning, match="idle"):
        whole = tumble.merge(parts)
    with pytest.warns(UserWarning, match="idle"):
        tumble.replay(whole, 5, backend="reference")


def test_advice_on_any_topic_is_a_warning_in_its_own_words():
    info = {"counts": {"ok": 1}, "members": 1, "advice": {"chatter": "The run chatters."}}
    assert list(_summary.doubts(info)) == [("chatter", "The run chatters.")]
