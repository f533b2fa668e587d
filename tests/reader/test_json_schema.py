"""The JSON Schema and the reference page describe the keys that the reader takes."""

import json
import re
from dataclasses import asdict
from pathlib import Path

from lgp_nlp.files import shipped
from lgp_nlp.model.task import Costs
from lgp_nlp.reader import bounds
from lgp_nlp.reader.schema import json_schema

PAGE = (Path(__file__).parents[2] / "docs" / "skeleton-format.md").read_text(encoding="utf-8")
SCHEMA = json.loads(json.dumps(json_schema()))


def properties(schema):
    """Every key's name and schema, at any depth."""
    if isinstance(schema, dict):
        yield from schema.get("properties", {}).items()
    for child in schema.values() if isinstance(schema, dict) else schema if isinstance(schema, list) else ():
        yield from properties(child)


def test_the_published_schema_is_current():
    published = json.loads((shipped("skeletons") / "skeleton.schema.json").read_text(encoding="utf-8"))
    assert published == SCHEMA, "run: lgp-nlp schema > skeletons/skeleton.schema.json"


def test_top_level():
    assert SCHEMA["oneOf"] == [{"required": ["skeleton"]}, {"required": ["goal"]}]
    assert SCHEMA["additionalProperties"] is False
    costs = SCHEMA["properties"]["costs"]["properties"]
    assert {name: key["default"] for name, key in costs.items()} == asdict(Costs())


def test_rules_between_the_keys_of_an_object():
    entry = SCHEMA["properties"]["objects"]["additionalProperties"]
    assert entry["oneOf"] == [{"required": [shape]} for shape in ("box", "sphere", "capsule", "cylinder", "mesh")]
    assert entry["dependencies"] == {"rounding": ["box"], "scale": ["mesh"], "decompose": ["mesh"]}
    assert {"not": {"required": ["mass", "parent"]}} in entry["allOf"]
    assert {"not": {"required": ["quat_xyzw", "rpy"]}} in entry["allOf"]
    box = entry["properties"]["box"]
    assert (box["minItems"], box["maxItems"], box["items"]["minimum"]) == (3, 3, bounds.SMALLEST)


def test_every_key_is_described_and_documented():
    keys = dict(properties(SCHEMA))
    assert {"do", "radius", "fingers", "speed"} <= keys.keys()
    assert [name for name, key in keys.items() if not key["description"] or not re.search(f"`{name}[`:]", PAGE)] == []


def test_the_page_states_every_limit():
    table = PAGE[PAGE.index("## Limits on the input") :]
    limits = [value for name, value in vars(bounds).items() if name.startswith("MAX_")]
    assert [limit for limit in limits if f"| {limit:,} " not in table] == []


def test_the_page_has_working_examples(read):
    complete, *skeletons = re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL)
    assert read(complete).ends == (0, 20, 40, 80)
    scene = complete[: complete.index("skeleton:")]
    assert skeletons
    for skeleton in skeletons:
        assert read(scene + skeleton).literals[0].text == "(oppose finger1 finger2 stick)"
        assert [literal.phase for literal in read(scene + skeleton).literals] == [1, 1, 2, 2, 3]
