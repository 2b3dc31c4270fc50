"""Reading a record of format 1 as one of today's."""

import json
import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

FORMAT = 1
#: It stored the noise itself, of which a port was allowed so many times.
_NOISE_FACTOR = 10
_LISTS = {
    "list of numbers": ("number", 1),
    "list of integers": ("integer", 1),
    "list of lists of numbers": ("number", 2),
}
#: It has no copy of the description, but each input's help tells of its range.
_RANGE = re.compile(r", from (.+?) to (.+?)(?:, in ascending order)?$")
_CHOICES = re.compile(r", one of (.+?)(?:, in ascending order)?$")


def upgraded_header(header: Mapping[str, Any]) -> dict[str, Any]:
    """With `partial` in its description, which has only what can be told from the fields."""
    if "interface" not in header:
        return dict(header)
    old = header["interface"]
    interface = old | {side: list(map(_field, old[side])) for side in ("inputs", "outputs")}
    description = {
        "partial": True,
        "outputs": [one["name"] for one in old["outputs"]],
        "arguments": {one["name"]: _values(one["help"]) for one in old["inputs"]},
    }
    return {**header, "interface": interface, "description": description}


def upgraded_row(row: Mapping[str, Any], header: Mapping[str, Any]) -> dict[str, Any]:
    """With an allowance for each scalar, where a complex number is one."""
    outputs = header.get("interface", {}).get("outputs", ())
    complex_outputs = {one["name"] for one in outputs if "complex" in json.dumps(one["type"])}
    allowances = {}
    for name, noise in row.get("noise", {}).items():
        values = np.broadcast_to(np.asarray(noise, dtype=float), np.shape(row["output"][name]))
        flat = (_NOISE_FACTOR * values).ravel().tolist()
        is_complex = name in complex_outputs
        allowances[name] = list(map(math.hypot, flat[::2], flat[1::2])) if is_complex else flat
    return {**row, "allowance": allowances}


def _field(old: Mapping[str, Any]) -> dict[str, Any]:
    kind, depth = old["items"] or _LISTS.get(old["type"]) or (old["type"], 0)
    for _ in range(depth):
        kind = {"list": kind}
    return {**old, "type": kind}


def _values(meaning: str) -> dict[str, Any]:
    if ends := _RANGE.search(meaning):
        return dict(zip(("min", "max"), map(_number_or_text, ends.groups()), strict=True))
    choices = _CHOICES.search(meaning)
    return {"choices": json.loads(f"[{choices[1]}]")} if choices else {}


def _number_or_text(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text
