"""The lab file's JSON Schema. `python -m ltlpsi_executor.lab.schema` prints schemas/lab.schema.json."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from ltlpsi_executor.lab.catalogue import ACTIONS, BASES, POSE_OPTIONS, POSES, Entry
from ltlpsi_executor.lab.lab_file import LIMITS, POLICY, UNTIL
from ltlpsi_executor.lab.platforms import PLATFORMS
from ltlpsi_executor.lab.values import options_schema
from ltlpsi_model import limits


def lab_schema() -> dict[str, Any]:
    pose = options_schema(POSE_OPTIONS)
    pose["properties"]["driver"] = {
        "description": "With it, nothing is taken from 'mocap'.",
        "enum": list(POSES),
    }
    pose["type"] = ["object", "null"]
    robot = {
        "platform": {"description": "Gives the limits and the base driver.", "enum": list(PLATFORMS)},
        "limits": {"description": "Where it differs from its platform.", **options_schema(LIMITS)},
        "pose": _ref("pose"),
        "base": _drivers(BASES, required=False),
        "actions": _named("The driver of each timed action and switch.", _drivers(ACTIONS, required=True)),
    }
    thing = {"pose": _ref("pose"), "radius": options_schema(LIMITS)["properties"]["radius"]}
    keys = {
        "$schema": {"type": "string"},
        "format": {"description": "The version of the file format.", "const": limits.FORMAT},
        "mission": {"description": "The mission file that launch files take by default.", "type": "string"},
        "mocap": {"description": "Defaults for each 'pose'.", **_ref("pose")},
        "robots": _named("The lab's robots, in a mission or not.", _record(robot)) | {"type": "object"},
        "objects": _named("Other things that are tracked.", _record(thing)),
        "sequences": _named("Joint sequences by name.", {"anyOf": [_ref(name) for name in _sequences()]}),
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "ltlpsi lab",
        "description": "The platform, pose feed and drivers of each robot. 'ltlpsi doctor' checks much more.",
        **_record(keys),
        "type": "object",
        "required": ["robots"],
        "$defs": {
            "pose": pose,
            "until": {
                **options_schema(UNTIL),
                "oneOf": [{"required": ["leaves"]}, {"required": ["reaches"]}],
            },
            **options_schema(POLICY)["properties"],
            **_sequences(),
        },
    }


def _sequences() -> dict[str, Any]:
    arms = {name: entry.options.get("sequence") for name, entry in ACTIONS.items()}
    return {name: option.value.schema for name, option in arms.items() if option}


def _ref(name: str) -> dict[str, str]:
    return {"$ref": f"#/$defs/{name}"}


def _record(properties: Mapping[str, Any]) -> dict[str, Any]:
    return {"type": ["object", "null"], "properties": properties, "additionalProperties": False}


def _named(about: str, each: Mapping[str, Any]) -> dict[str, Any]:
    return {"description": about, "type": ["object", "null"], "additionalProperties": each}


def _drivers(entries: Mapping[str, Entry], *, required: bool) -> dict[str, Any]:
    bare = [name for name, entry in entries.items() if not any(o.required for o in entry.options.values())]
    forms: list[dict[str, Any]] = [{"enum": bare}]
    for name, entry in entries.items():
        form = {"description": entry.about, **options_schema(entry.options)}
        form["properties"] |= {"driver": {"const": name}, **{key: _ref(key) for key in POLICY}}
        form["required"] += ["driver"] * required
        if "action" in entry.classes:
            form["properties"]["until"] = _ref("until")
        if "on" in entry.options:
            form["dependentRequired"] = {"on": ["off"], "off": ["on"]}
        if "sequence" in entry.options:
            form["properties"]["sequence"] = {"anyOf": [{"type": "string"}, _ref(name)]}
        forms.append(form)
    return {"anyOf": forms}


if __name__ == "__main__":
    print(json.dumps(lab_schema(), indent=1))
