"""Seeded damage to good files: each result is read, or refused with InputError. Nothing else may happen."""

import copy
import json
import random

import jsonschema
import pytest
import yaml
from support.user_files import CLEAN, MISSIONS, ROOT, written

from ltlpsi_model import map_file, mission_file, robots_file, task_file
from ltlpsi_model.errors import InputError
from ltlpsi_model.mission_file import load_mission, mission_from_data, mission_to_data
from ltlpsi_model.plan_file import load_plan, plan_from_data, plan_to_data
from ltlpsi_model.trace_file import load_trace

SCHEMA = json.loads((ROOT / "schemas" / "mission.schema.json").read_text())
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)
MISSION = json.loads(json.dumps(yaml.safe_load(CLEAN)))
STEP = {"start": ["dock"], "on": ["camera"], "after": {"blue": 1}, "together": "a", "upon": {"blue": 1}}
PLAN = {"cost": 1, "notes": ["a"], "team": {"green": ["1"]}, "behaviors": {"green": {"prefix": [STEP]}}}
ROWS = [{"team": {"a": ["1"]}}, {"t": 0, "robot": "a", "true": ["x"]}, {"t": 1.0, "team": {"a": ["2"]}}]
VALUES = [
    None,
    True,
    -1,
    0,
    1.5,
    1e300,
    10**400,
    float("nan"),
    "",
    "dock",
    "\ud800",
    [],
    [[]],
    [None],
    {},
    {"x": 1},
]
SPLINTERS = [*b"[]{}:,-&*!|>#'\"\\\n\t ?%@^\x00\xff\xc3"]


def paths(data, path=()):
    yield path
    if isinstance(data, dict | list):
        for key in data if isinstance(data, dict) else range(len(data)):
            yield from paths(data[key], (*path, key))


def replaced(data, path, value):
    if not path:
        return value
    changed = copy.copy(data)
    changed[path[0]] = replaced(data[path[0]], path[1:], value)
    return changed


def outcome(read, given):
    try:
        return read(given)
    except InputError as error:
        assert str(error)
        return None


def test_any_value_anywhere_in_a_mission_is_refused_or_round_trips():
    results = [outcome(mission_from_data, replaced(MISSION, p, v)) for p in paths(MISSION) for v in VALUES]
    accepted = list(filter(None, results))
    assert 50 < len(accepted) < len(results) / 2
    assert all(mission_from_data(mission_to_data(mission)) == mission for mission in accepted)


def test_any_value_anywhere_in_a_plan_is_refused_or_round_trips():
    results = [
        outcome(plan_from_data, replaced(PLAN, path, value)) for path in paths(PLAN) for value in VALUES
    ]
    accepted = list(filter(None, results))
    assert 20 < len(accepted) < len(results)
    assert all(plan_from_data(plan_to_data(plan)) == plan for plan in accepted)


@pytest.mark.parametrize(
    ("load", "text"),
    [
        (load_mission, CLEAN),
        (load_mission, json.dumps(MISSION)),
        (load_plan, json.dumps(PLAN)),
        (load_trace, "\n".join(map(json.dumps, ROWS))),
    ],
    ids=["yaml mission", "json mission", "plan", "trace"],
)
def test_damaged_bytes_are_read_or_refused(load, text, tmp_path):
    draw, read = random.Random(1), 0
    for _ in range(200):
        content = bytearray(text.encode())
        at = draw.randrange(len(content))
        content[at : at + draw.randint(0, 2)] = draw.choices(SPLINTERS, k=draw.randint(0, 2))
        read += outcome(load, written(tmp_path, content)) is not None
    assert 0 < read < 200


def test_the_schema_offers_exactly_the_keys_that_are_read():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    kinds = SCHEMA["$defs"] | {"mission": SCHEMA, "part": SCHEMA["$defs"]["part"]["anyOf"][1]}
    assert {name: set(kind["properties"]) for name, kind in kinds.items() if "properties" in kind} == {
        "mission": set(mission_file.MISSION_KEYS),
        "part": set(task_file.PART_KEYS),
        "rule": set(mission_file.RULE_KEYS),
        "map": set(map_file.MAP_KEYS),
        "region": set(map_file.REGION_KEYS),
        "door": set(map_file.DOOR_KEYS),
        "capability": set(robots_file.CAPABILITY_KEYS),
        "action": set(robots_file.ACTION_KEYS),
        "robot": set(robots_file.ROBOT_KEYS),
    }


def test_the_schema_accepts_every_shipped_mission_and_what_ltlpsi_writes():
    for path in MISSIONS:
        VALIDATOR.validate(json.loads(json.dumps(yaml.safe_load(path.read_text()))))
    VALIDATOR.validate(mission_to_data(mission_from_data(MISSION)))


def test_the_schema_and_the_reader_agree_on_ranges_and_shapes():
    loose = replaced(replaced(MISSION, ("map", "regions"), ["hall", "dock"]), ("distinct",), [])
    for path in paths(loose):
        for value in (-1, 0, 2.5, {"x": 1}, [[1]]):
            data = replaced(loose, path, value)
            try:
                reason = None if mission_from_data(data) else ""
            except InputError as error:
                reason = str(error)
            # Whether a name is declared is beyond a schema, and 0 for false is the reader's own leniency.
            beyond = reason and any(
                words in reason for words in ("Known:", "Did you mean", "None is declared")
            )
            if not beyond and not (value == 0 and path[-1:] in (("one_way",), ("instant",))):
                assert VALIDATOR.is_valid(data) == (reason is None), (path, value, reason)
