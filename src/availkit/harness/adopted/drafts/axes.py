"""Which axes of a procedure's arrays run together, to judge by how it subscripts them."""

import re
from collections import defaultdict
from collections.abc import Iterator

from availkit.harness.fortran.reading.library import Procedure
from availkit.harness.fortran.reading.statements import bracketed, split_outer
from availkit.harness.fortran.reading.symbols import Variable, extent_of

#: An array and one of its axes, or a subscript's variable.
_Node = tuple[str, int] | str
_DESIGNATOR = re.compile(r"(?<![\w$%.])[a-z][\w$]*(?:%\w+)*")
#: In a statement with one of these, arrays need not have one shape.
_RESHAPING = re.compile(
    r"\b(matmul|transpose|spread|reshape|pack|sum|product|m(ax|in)(val|loc)|size|count|any|all)\("
)


class Axes:
    """Axes that one variable subscripts are alike, and so are those of one array assignment."""

    def __init__(self, procedure: Procedure) -> None:
        self._scope = procedure.scope
        self._alike: defaultdict[_Node, set[_Node]] = defaultdict(set)
        self._lengths: dict[_Node, str] = {}
        for statement in procedure.unit.executable:
            code = statement.code.lower()
            if loop := re.search(r"(?:^|:)do\d*,?([a-z]\w*)=1,([a-z][\w%]*)$", code):
                self._lengths.setdefault(loop[1], loop[2])
            sections = list(self._sections(code))
            is_assignment = (statement.guarded[1] if statement.guarded else statement).assigned
            for axes in sections[1:] if is_assignment and not _RESHAPING.search(code) else ():
                for pair in (
                    zip(sections[0], axes, strict=True) if len(axes) == len(sections[0]) else ()
                ):
                    self._join(*pair)

    def length(self, node: _Node) -> str | None:
        """That of an axis, or of those that a variable subscripts, by a loop or a like axis."""
        found = [node]
        for one in found:
            found += sorted(self._alike[one] - set(found), key=str)
        return next((self._lengths[one] for one in found if one in self._lengths), None)

    def _sections(self, code: str) -> Iterator[list[_Node]]:
        """For each array in a statement, the axes that are taken whole. It notes the others."""
        for name in _DESIGNATOR.finditer(code):
            dimensions = self._variable(name[0]).dimensions
            subscripts = split_outer(bracketed(code[name.end() :])[0]) or [":"] * len(dimensions)
            whole: list[_Node] = []
            for axis, (subscript, dimension) in enumerate(
                zip(subscripts, dimensions, strict=False)
            ):
                node = name[0], axis
                if re.fullmatch(r"[a-z][\w%]*", extent := str(extent_of(dimension) or "")):
                    self._lengths[node] = extent
                if subscript == ":":
                    whole.append(node)
                elif end := re.fullmatch(r"1?:([a-z][\w%]*)", subscript):
                    self._lengths.setdefault(node, end[1])
                elif re.fullmatch(r"[a-z]\w*", subscript):
                    self._join(node, subscript)
            if whole:
                yield whole

    def _variable(self, designator: str) -> Variable:
        root, *names = designator.split("%")
        variable = self._scope.variable(root)
        for name in names:
            components = variable.derived.components if variable.derived else ()
            variable = next((one for one in components if one.name == name), Variable(name, "", 0))
        return variable

    def _join(self, one: _Node, other: _Node) -> None:
        self._alike[one].add(other)
        self._alike[other].add(one)
