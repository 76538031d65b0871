"""The JSON Schema of a configuration, made from the models that check it, so that editors can complete it."""

import json
from collections.abc import Callable
from typing import Any

from entnet_core.studies.config.settings import Settings
from entnet_core.studies.laws import keys_of
from entnet_core.studies.registry import LAWS, SAMPLES, STUDIES, Registry
from entnet_core.studies.sample_keys import may_be_list
from entnet_core.support.sections import Section

FILE_NAME = "entnet.schema.json"

Schema = dict[str, Any]


def schema_text() -> str:
    """With the laws, samples and studies of the packages that are installed."""
    schema = _of_model(Settings)
    schema |= {"$schema": "http://json-schema.org/draft-07/schema#", "title": "An entnet configuration", "required": []}
    schema["properties"]["laws"] |= {"type": ["object", "null"], "additionalProperties": _by_kind(LAWS, _law)}
    schema["properties"]["studies"] |= {"additionalProperties": _by_kind(STUDIES, _study), "minProperties": 1}
    schema["definitions"] = {name: _keys_of_family(SAMPLES[name]) for name in SAMPLES}
    return json.dumps(schema, indent=1, ensure_ascii=False) + "\n"


def _by_kind(kinds: Registry, keys_of_kind: Callable[[Any], Schema]) -> Schema:
    cases = [{"if": _has("kind", kind), "then": keys_of_kind(kinds[kind])} for kind in kinds]
    return {"type": "object", "properties": {"kind": {"enum": list(kinds)}}, "required": ["kind"], "allOf": cases}


def _law(law: Any) -> Schema:
    keys = _of_model(keys_of(law))
    return keys | {"properties": {name: _or_list(key) for name, key in keys["properties"].items()}}


def _study(study: Any) -> Schema:
    keys = _of_model(study)
    del keys["additionalProperties"]
    if study.own_family:
        del keys["properties"]["sample"], keys["properties"]["seeds"]
        return keys | {"allOf": [_keys_of_family(study.own_family), _only(keys, study.own_family)]}
    names = {"enum": list(SAMPLES), "description": "The family of samples."}
    keys["properties"] |= {"sample": names}
    return keys | {"allOf": [_on_sample(keys, name, study.default_sample) for name in SAMPLES]}


def _on_sample(keys: Schema, name: str, default: str) -> Schema:
    is_chosen = [_has("sample", name)]
    unnamed = {"not": {"required": ["sample"]}}
    if name == "file":
        is_chosen.append(unnamed if default == "file" else unnamed | {"required": ["file"]})
    elif name == default:
        is_chosen.append({"allOf": [unnamed, {"not": {"required": ["file"]}}]})
    own_keys = {"$ref": f"#/definitions/{name}"}
    return {"if": {"anyOf": is_chosen}, "then": {"allOf": [own_keys, _only(keys, SAMPLES[name])]}}


def _keys_of_family(family: Any) -> Schema:
    keys = _of_model(family)
    listed = {name: _or_list(key) if may_be_list(family, name) else key for name, key in keys["properties"].items()}
    if "cell" in listed:
        every_cell = {"type": "object", "properties": {"all": {"type": "array"}}, "required": ["all"]}
        listed["cell"]["anyOf"].append(every_cell)
    return {"properties": listed, "required": keys.get("required", [])}


def _only(keys: Schema, family: Any) -> Schema:
    return {"propertyNames": {"pattern": f"^({'|'.join([*keys['properties'], *family.model_fields])})$"}}


def _has(key: str, value: str) -> Schema:
    return {"properties": {key: {"const": value}}, "required": [key]}


def _or_list(key: Schema) -> Schema:
    notes = {word: key[word] for word in ("description", "default") if word in key}
    one = {word: value for word, value in key.items() if word not in notes}
    return notes | {"anyOf": [one, {"type": "array", "items": one, "minItems": 1}]}


def _of_model(model: type[Section]) -> Schema:
    schema = model.model_json_schema()
    return _plain(schema, schema.pop("$defs", {}))


def _plain(part: Any, definitions: Schema) -> Any:
    """With references written out, no titles, and one value allowed wherever a list is."""
    if isinstance(part, list):
        return [_plain(item, definitions) for item in part]
    if not isinstance(part, dict):
        return part
    if "$ref" in part:
        return _plain(definitions[part["$ref"].rpartition("/")[2]], definitions) | {"type": ["object", "null"]}
    plain = {word: _plain(value, definitions) for word, value in part.items() if word != "title"}
    if plain.get("type") == "array" and "items" in plain:
        notes = {word: plain[word] for word in ("description", "default") if word in plain}
        return _or_list(plain["items"] | notes)
    return plain
