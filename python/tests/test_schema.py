import copy

import jsonschema
import pytest
import tumble
import yaml

VALIDATOR = jsonschema.Draft7Validator(tumble.list(schema=True))
EXAMPLES = list(tumble.list("examples"))
# Under these, the keys are the user's own names.
NAMED = {"inputs", "observables", "define", "curves", "states", "noise", "invariants", "measures"}
NAMED |= {"requirements", "units", "parameters", "plane"}


def study_of(name):
    return yaml.safe_load(tumble.example(name))


def paths_of_keys(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value)
    for key, inner in items:
        if isinstance(key, str) and not (path and path[-1] in NAMED):
            yield (*path, key)
        if isinstance(inner, dict | list):
            yield from paths_of_keys(inner, (*path, key))


def test_it_is_a_schema():
    jsonschema.Draft7Validator.check_schema(tumble.list(schema=True))


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_valid_and_is_not_with_any_one_key_misspelt(name):
    study = study_of(name)
    VALIDATOR.validate(study)
    for path in paths_of_keys(study):
        place = wrong = copy.deepcopy(study)
        for key in path[:-1]:
            place = place[key]
        place[path[-1] + "q"] = place.pop(path[-1])
        assert not VALIDATOR.is_valid(wrong), path


@pytest.mark.parametrize(
    ("change", "is_good"),
    [
        ({"model": "Vehicle"}, True),
        ({"section": None}, True),
        ({"forces": [{"type": "DAMPING", "linear": [1, 1, 1, 1, 1, 1]}]}, True),
        ({"model": "vehicles"}, False),
        ({"integrator": {"method": "verlett", "step": 1, "duration": 1}}, False),
        ({"forces": [{"type": "damping", "momentum": [1, 1, 1]}]}, False),
        ({"forces": [{"type": "gravity"}]}, False),
        ({"forces": {"type": "damping"}}, False),
        ({"body": {"mass": [1], "inertia": [4, 3, 2]}}, False),
    ],
)
def test_it_agrees_with_the_reader(change, is_good):
    study = {**study_of("section"), **change}
    assert VALIDATOR.is_valid(study) == is_good
    if is_good:
        tumble.check(study)
    else:
        with pytest.raises(tumble.BadInput):
            tumble.check(study)
