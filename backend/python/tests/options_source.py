"""Writes `sunlit/_options.py` from the server's OpenAPI document, which it reads on standard input."""

import json
import sys
from typing import Any

# Python has the values, so the form of the text is not the caller's to choose.
LEFT_OUT = {"output_mode", "output_objective", "only_sections", "not_sections"}
HEAD = '''"""Generated from the program's own type by `tests/options_source.py`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, TypedDict


class Options(TypedDict, total=False):
    """The options that the server's API has too."""

'''
SCALARS = {"null": "None", "boolean": "bool", "integer": "int", "number": "float", "string": "str"}


def source(document: dict[str, Any]) -> str:
    schemas = document["components"]["schemas"]

    def annotation(schema: dict[str, Any]) -> str:
        if "$ref" in schema:
            return annotation(schemas[schema["$ref"].rpartition("/")[2]])
        if "enum" in schema:
            return f"Literal{json.dumps(schema['enum'])}"
        if "anyOf" in schema:
            return " | ".join(map(annotation, schema["anyOf"]))
        if isinstance(schema["type"], list):
            return " | ".join(annotation({**schema, "type": kind}) for kind in schema["type"])
        if schema["type"] == "array":
            return f"Sequence[{annotation(schema['items'])}]"
        if schema["type"] == "object":
            return f"dict[str, {'Any' if 'properties' in schema else annotation(schema['additionalProperties'])}]"
        return SCALARS[schema["type"]]

    fields = {name: field for name, field in schemas["Options"]["properties"].items() if name not in LEFT_OUT}
    return HEAD + "".join(
        f'    {name}: {annotation(field)}\n    """{field["description"]}"""\n' for name, field in fields.items()
    )


if __name__ == "__main__":
    sys.stdout.write(source(json.load(sys.stdin)))
