"""From the lines of a fixed-form or free-form source to its statements."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

#: In fixed form, columns 1 to 5 hold a label, column 6 marks a continuation.
_LABEL_COLUMNS, _MARGIN = 5, 6
_TAB_FORMAT = re.compile(r"([ \d]{0,5})\t([1-9]?)(.*)")
_OPENING = re.compile(r"""['"!]""")
# A Hollerith constant such as 5HHELLO. `REAL*8 H` looks the same, but only DATA repeats with `*`.
_OPENING_OR_HOLLERITH = re.compile(r"""['"!]|(?<=[(,/=*X]) *(\d+) *H""", re.IGNORECASE)
_TYPE_WITH_SIZE = re.compile(r" *(?!DATA)[A-Z ]+\*", re.IGNORECASE)
#: Stands for each character of a string, so that no pattern matches inside one.
_HIDDEN = "~"
_BRACKET = re.compile(r"[][()]")
_DESIGNATOR = re.compile(r"[A-Z][\w$]*(\(\))*(%[A-Z]\w*(\(\))*)*")
_LOOP = re.compile(
    r"(?:\w+:)?DO(?P<end>\d*),?(?:(?P<variable>[A-Z][\w$]*)=|WHILE\(|CONCURRENT\(|$)"
)


class Form(NamedTuple):
    """How a source is laid out."""

    is_fixed: bool
    #: In fixed form, where code ends. None if a line may be of any length.
    columns: int | None = 72


class Loop(NamedTuple):
    """A DO loop."""

    #: The label of its last statement, unless it ends with END DO.
    end: int | None
    #: None for DO WHILE and for a bare DO.
    variable: str | None


@dataclass(frozen=True)
class Statement:
    """A statement with its continuation lines joined on, and without label or comments."""

    first_line: int
    last_line: int
    label: int | None
    text: str
    is_fixed_form: bool

    @cached_property
    def code(self) -> str:
        """For matching: in upper case, without blanks, and with the contents of strings hidden."""
        return "".join(_mask(self.text, self.is_fixed_form).split()).upper()

    @cached_property
    def assigned(self) -> str | None:
        """The text to the left of `=`, if this is an assignment."""
        left, equals, right = outer_level(self.code).partition("=")
        is_loop = "," in right  # DO10I=1,5
        if not equals or is_loop or right.startswith(">") or not _DESIGNATOR.fullmatch(left):
            return None
        return self._text_between(0, closing_position(self.code, len(left)))

    @cached_property
    def loop(self) -> "Loop | None":
        """The loop that this statement opens, if it is a DO."""
        opening = None if self.assigned else _LOOP.match(self.code)
        return opening and Loop(int(opening["end"] or 0) or None, opening["variable"])

    @cached_property
    def guarded(self) -> "tuple[str, Statement] | None":
        """The condition and the action, if this is a one-line IF."""
        if not self.code.startswith("IF(") or self.assigned:
            return None
        end = closing_position(self.code, len("IF()"))
        action = self.code[end:]
        if action == "THEN" or action[:1].isdigit():
            return None
        text = self._text_between(end, len(self.code))
        inner = Statement(self.first_line, self.last_line, None, text, self.is_fixed_form)
        return self._text_between(len("IF("), end - 1), inner

    def _text_between(self, start: int, stop: int) -> str:
        """The text as written, between two positions of `code`."""
        masked = _mask(self.text, self.is_fixed_form)
        places = [place for place, character in enumerate(masked) if not character.isspace()]
        return self.text[places[start] : places[stop - 1] + 1] if start < stop else ""


def read_statements(source: str, form: Form) -> Iterator[Statement]:
    """The statements of a source, in order."""
    lines = source.replace("\r\n", "\n").split("\n")
    is_fixed_form = form.is_fixed
    for first, last, text in (
        _fixed_form(lines, form.columns) if is_fixed_form else _free_form(lines)
    ):
        start = 0
        for part in _mask(text, is_fixed_form).split(";"):
            written = text[start : start + len(part)].lstrip()
            start += len(part) + 1
            label = re.match(r"\d+", written)
            written = written[label.end() if label else 0 :].strip()
            if written:
                number = int(label[0]) if label else None
                yield Statement(first, last, number, written, is_fixed_form)


def laid_out(label: int | None, text: str, is_fixed_form: bool) -> str:
    """A statement on as many lines as it needs, which even a string survives."""
    width = 66
    pieces = [text[start : start + width] for start in range(0, len(text), width)]
    return f"{label or '':5} " + ("\n     &" if is_fixed_form else "&\n     &").join(pieces)


def outer_level(code: str) -> str:
    """`code` with its brackets emptied: A(I,J)=F(X) becomes A()=F()."""
    return "".join(character for _, character in _outer_characters(code))


def split_outer(code: str, separator: str = ",") -> list[str]:
    """`code` cut at each separator that stands in no bracket."""
    cuts = [place for place, character in _outer_characters(code) if character == separator]
    edges = zip([-1, *cuts], [*cuts, len(code)], strict=True)
    return [code[start + 1 : stop] for start, stop in edges] if code else []


def bracketed(code: str) -> tuple[str, str]:
    """What stands in the brackets that `code` begins with, and what follows them."""
    if not code.startswith("("):
        return "", code
    end = closing_position(code, len("()"))
    return code[1 : end - 1], code[end:]


def closing_position(code: str, length: int) -> int:
    """Where in `code` the first `length` characters of its outer level end."""
    places = [place for place, _ in _outer_characters(code)]
    return places[min(length, len(places)) - 1] + 1


def _outer_characters(code: str) -> Iterator[tuple[int, str]]:
    depth, start = 0, 0
    for bracket in _BRACKET.finditer(code):
        if bracket[0] in "([":
            if depth <= 0:
                yield from enumerate(code[start : bracket.end()], start)
                start = bracket.end()
            depth += 1
        else:
            depth -= 1
            start = start if depth else bracket.start()
    if depth <= 0:
        yield from enumerate(code[start:], start)


def card_image(line: str) -> str:
    """A line of fixed form with a tab in its margin, as it would be with blanks."""
    tabbed = _TAB_FORMAT.fullmatch(line)
    return f"{tabbed[1]:{_LABEL_COLUMNS}}{tabbed[2] or ' '}{tabbed[3]}" if tabbed else line


def is_comment(card: str) -> bool:
    """Whether a line of fixed form has anything but a label in its margin."""
    return not re.fullmatch(r"[ \d]*", card[:_LABEL_COLUMNS])


def _fixed_form(lines: list[str], columns: int | None) -> Iterator[tuple[int, int, str]]:
    first, last, label, text = 0, 0, "", ""
    for number, line in enumerate(map(card_image, lines), 1):
        margin, mark = line[:_LABEL_COLUMNS], line[_LABEL_COLUMNS:_MARGIN]
        code = line[:columns].ljust(columns or 0)[_MARGIN:]
        continues = mark not in ("", " ", "0")
        if is_comment(line) or (not continues and code.strip()[:1] in ("", "!")):
            continue
        if not continues:
            if first:
                yield first, last, f"{label} {text}"
            first, label, text = number, margin.replace(" ", ""), ""
        last, text = number, without_comment(text + code, is_fixed_form=True)
        # Blanks up to column 72 count only inside a string that goes on in the next line.
        text = text[: len(_mask(text, is_fixed_form=True).rstrip())]
    if first:
        yield first, last, f"{label} {text}"


def _free_form(lines: list[str]) -> Iterator[tuple[int, int, str]]:
    first, text = 0, ""
    for number, line in enumerate(lines, 1):
        code = line.strip()
        if code[:1] in ("", "!", "#"):
            continue
        joined = text + code[1:] if code.startswith("&") else f"{text} {code}"
        first, text = first or number, without_comment(joined, is_fixed_form=False).rstrip()
        if text.endswith("&"):
            text = text[:-1]
        else:
            yield first, number, text
            first, text = 0, ""


def without_comment(text: str, is_fixed_form: bool) -> str:
    """A statement's text up to any `!` that stands in no string."""
    return text[: len(_mask(text, is_fixed_form))]


def _mask(text: str, is_fixed_form: bool) -> str:
    """`text` up to any comment, with the contents of its strings hidden."""
    pattern = _OPENING_OR_HOLLERITH if is_fixed_form else _OPENING
    masked = ""
    while found := pattern.search(text, len(masked)):
        if found[0] == "!":
            return masked + text[len(masked) : found.start()]
        masked += text[len(masked) : found.end()]
        rest = text[found.end() :]
        if found[0] in "'\"":
            contents, closing, _ = rest.partition(found[0])
            masked += _HIDDEN * len(contents) + closing
        elif _is_hollerith(text[: found.start()]):
            masked += _HIDDEN * len(rest[: int(found[1])])
    return masked + text[len(masked) :]


def _is_hollerith(before: str) -> bool:
    if before[-1] in "Xx":
        return "FORMAT(" in before.replace(" ", "").upper()
    return not _TYPE_WITH_SIZE.fullmatch(before.lstrip("0123456789"))
