"""Every small fault that can be planted mechanically in a source file."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass

_FORTRAN_COMPARISONS = {"GT": "GE", "GE": "GT", "LT": "LE", "LE": "LT", "EQ": "NE", "NE": "EQ"}
_PYTHON_COMPARISONS = {">": ">=", ">=": ">", "<": "<=", "<=": "<", "==": "!=", "!=": "=="}
_SIGNS = {"+": "-", "-": "+"}

_UNIT = re.compile(r"(PROGRAM|SUBROUTINE|FUNCTION) (\w+)")
_DECLARATION = re.compile(
    r"(IMPLICIT|REAL|INTEGER|DOUBLE|LOGICAL|DIMENSION|COMMON|EXTERNAL|FORMAT|SAVE|WRITE|READ)\b"
)
_NUMBER = re.compile(r"(?<![\w.])(\d+\.\d*|\d+)([DE][+-]?\d+)?(?![\w])")
_LOOP = re.compile(r"DO \d+ \w+ = ([^,]+), ([^,]+)")
_JUMP = re.compile(r"(GO TO|DO) (\d+|\([\d, ]+\))")


@dataclass(frozen=True)
class PlantedFault:
    """One replacement on one line, counted from 1."""

    unit: str
    kind: str
    line: int
    start: int
    end: int
    text: str

    def planted(self, source: str, fixed_form: bool) -> str:
        """The source with this fault in it."""
        lines = source.split("\n")
        changed = self.changed_line(source)
        if fixed_form and len(changed) > 72:
            changed = f"{changed[:72]}\n     &{changed[72:]}"
        lines[self.line - 1] = changed
        return "\n".join(lines)

    def changed_line(self, source: str) -> str:
        """The faulty line."""
        line = source.split("\n")[self.line - 1]
        return line[: self.start] + self.text + line[self.end :]


def fortran_faults(source: str) -> Iterator[PlantedFault]:
    """Faults in the units of a fixed-form file that compute, and not in those that print."""
    printers = {_UNIT.findall(text)[-1][1] for text in source.split("\n\n") if "WRITE (" in text}
    unit, executable = "", False
    for number, line in enumerate(source.split("\n"), 1):
        if not line.strip() or line[0] in "C*":
            continue
        code = " " * 6 + line[6:]
        if line[5] == " ":
            heading = _UNIT.search(code)
            if heading:
                unit = "" if heading[2] in printers else heading[2]
            executable = bool(unit) and not heading and not _DECLARATION.match(code.strip())
        if executable:
            for kind, (start, end), text in _fortran_edits(code):
                yield PlantedFault(unit, kind, number, start, end, text)


def _fortran_edits(code: str) -> Iterator[tuple[str, tuple[int, int], str]]:
    if loop := _LOOP.search(code):
        yield "loop bound", loop.span(1), f"{loop[1]} + 1"
        yield "loop bound", loop.span(2), f"{loop[2]} - 1"
        return
    code = _JUMP.sub(lambda jump: " " * len(jump[0]), code)
    comparisons = list(re.finditer(r"(?<=\.)(GT|GE|LT|LE|EQ|NE)(?=\.)", code))
    for found in comparisons:
        yield "comparison", found.span(), _FORTRAN_COMPARISONS[found[0]]
    for found in re.finditer(r"(?<=[\w)] )[+-]|(?<=[\w)])(?<!\d[DE])[+-]", code):
        yield "sign", found.span(), _SIGNS[found[0]]
    for found in _NUMBER.finditer(code):
        kind = "limit" if comparisons or "TRAP(" in code else "constant"
        is_real = "." in found[1] or found[2]
        yield kind, found.span(1), _nudged(float(found[1]) if is_real else int(found[1]))


def python_faults(source: str) -> Iterator[PlantedFault]:
    """Faults in the constants and functions of a module, but for the refusal of bad input."""
    lines = source.split("\n")
    for top in ast.parse(source).body:
        unit = top.name if isinstance(top, ast.FunctionDef | ast.ClassDef) else "constants"
        for kind, line, start, end, text in _python_edits(top, lines, in_comparison=False):
            yield PlantedFault(unit, kind, line, start, end, text)


def _python_edits(
    node: ast.AST, lines: list[str], in_comparison: bool
) -> Iterator[tuple[str, int, int, int, str]]:
    if _is_refusal(node):
        return
    if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        if not isinstance(node.value, bool):
            kind = "limit" if in_comparison else "constant"
            yield kind, node.lineno, node.col_offset, node.end_col_offset or 0, _nudged(node.value)
    elif isinstance(node, ast.Compare):
        yield from _swap("comparison", node.left, node.comparators[0], _PYTHON_COMPARISONS, lines)
    elif isinstance(node, ast.BinOp):
        yield from _swap("sign", node.left, node.right, _SIGNS, lines)
    elif isinstance(node, ast.Call) and ast.unparse(node.func) in ("range", "np.arange"):
        stop = node.args[min(1, len(node.args) - 1)]
        end = stop.end_col_offset or 0
        yield "loop bound", stop.end_lineno or 0, end, end, " - 1"
    for child in ast.iter_child_nodes(node):
        yield from _python_edits(child, lines, in_comparison or isinstance(node, ast.Compare))


def _is_refusal(node: ast.AST) -> bool:
    if isinstance(node, ast.If):
        return isinstance(node.body[0], ast.Raise)
    return isinstance(node, ast.Call) and ast.unparse(node.func).startswith("checks.")


def _swap(
    kind: str, left: ast.expr, right: ast.expr, swaps: dict[str, str], lines: list[str]
) -> Iterator[tuple[str, int, int, int, str]]:
    if left.end_lineno == right.lineno:
        start = left.end_col_offset or 0
        between = lines[right.lineno - 1][start : right.col_offset]
        if (operator := between.strip(" ()")) in swaps:
            text = between.replace(operator, swaps[operator])
            yield kind, right.lineno, start, right.col_offset, text


def _nudged(value: float) -> str:
    """One more for an integer; one part in a hundred more for a real."""
    return str(value + 1) if isinstance(value, int) else repr(float(f"{value * 1.01 or 0.01:.15g}"))
