"""Loads the published JSON Schemas."""

import json
from importlib.resources import files
from typing import Any


def load_schema(name: str) -> dict[str, Any]:
    schema: dict[str, Any] = json.loads((files(__package__) / f"schemas/{name}.json").read_bytes())
    return schema
