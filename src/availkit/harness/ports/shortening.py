"""Cutting a long value or command short for a message."""

import re


def shortened(text: str, length: int, advice: str = "") -> str:
    """`text`, or its start and "...". A number is never cut, since it would read as another."""
    if len(text) <= length:
        return text
    whole_items = re.match(r".*[ ,;]", text[:length], re.DOTALL)
    return f"{(whole_items[0] if whole_items else text[:length]).rstrip()} ...{advice}"
