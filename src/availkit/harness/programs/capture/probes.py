"""The program, with probes that hand one routine's variables to runtime/capture.c."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from availkit.harness.adopted.interface import Interface
from availkit.harness.adopted.members import Member, Role, declared_result
from availkit.harness.adopted.shim.copying import SUBSCRIPTS
from availkit.harness.adopted.shim.reaching import SharedNames, free_form
from availkit.harness.fortran.building.compiling import BuildOptions, FortranCode
from availkit.harness.fortran.building.instrumenting import Probes, instrumented
from availkit.harness.fortran.reading.sources import ProgramUnit

CAPTURING = BuildOptions(("-O0", "-fsanitize-coverage=trace-pc"))
#: How much is taken of an array whose length nothing suggests.
_OPEN_ELEMENTS = 8192
#: The lower bounds of an array on the way to a leaf go by the leaf's number, plus this for each
#: step from its variable down to that array.
BOUNDS_STEP = 1 << 20
#: They are called pure so that a pure routine may have them. Unoptimised code calls them anyway.
_MODULE = """\
module availkit_capture
interface
pure subroutine availkit_enter() bind(c)
end subroutine
pure subroutine availkit_leave() bind(c)
end subroutine
pure subroutine availkit_left() bind(c)
end subroutine
pure subroutine availkit_take_shared() bind(c)
end subroutine
pure subroutine availkit_take(variable, type, rank, extents, used, each, data) bind(c)
integer(4), value :: variable, type, rank
integer(8), intent(in) :: extents(*)
integer(8), value :: used, each
type(*), intent(in) :: data(*)
!GCC$ ATTRIBUTES NO_ARG_CHECK :: data
end subroutine
end interface
end module
""".splitlines()
_INTRINSICS = ("size", "lbound", "len", "int", "max", "allocated", "associated", "present")


def capturing_code(
    code: FortranCode, interface: Interface, leaves: Sequence[Member], lengths: Mapping[str, str]
) -> FortranCode:
    """A leaf goes by its place. `lengths` has a guess at the last extent of some open arrays."""
    names, shared = SharedNames(), list[str]()
    for number, leaf in enumerate(leaves):
        if leaf.is_shared:
            shared += _taking(number, leaf, names.name_of(leaf.root), lengths)
    helper = [
        *names.modules,
        "subroutine availkit_take_shared() bind(c)",
        *("use availkit_capture, only: availkit_take", *names.uses),
        *(f"integer(8) :: {', '.join(SUBSCRIPTS)}", *shared, "end"),
    ]
    probes, own = _Entering(interface, leaves, lengths), interface.procedure.source.name
    sources = (instrumented(one, probes) if one.name == own else one for one in code.sources)
    return replace(
        code,
        sources=(free_form(_MODULE, "availkit_capture.f90"), *sources),
        shims=(free_form(helper),),
        additions=names.additions,
        runtime=(*code.runtime, "capture.c"),
    )


def is_open(member: Member) -> bool:
    """Whether an array comes with no length, as X(*) does."""
    dimensions = member.variable.dimensions
    return bool(dimensions) and member.is_open_ended and not dimensions[-1].endswith(":")


class _Entering(Probes):
    module = "availkit_capture"
    are_pure = True

    def __init__(
        self, interface: Interface, leaves: Sequence[Member], lengths: Mapping[str, str]
    ) -> None:
        self._procedure, self._leaves, self._lengths = interface.procedure, leaves, lengths

    def are_for(self, unit: ProgramUnit) -> bool:
        return (unit.name, unit.lines) == (self._procedure.unit.name, self._procedure.unit.lines)

    def on_entry(self, unit: ProgramUnit) -> Sequence[str]:
        return ["call availkit_enter()", *self._taken(has_result=False)]

    def on_exit(self, unit: ProgramUnit) -> Sequence[str]:
        return ["call availkit_leave()", *self._taken(has_result=True), "call availkit_left()"]

    def _taken(self, *, has_result: bool) -> Iterator[str]:
        # The routine may have a variable of its own that is named like one of these.
        taken = {leaf.root.name for leaf in self._leaves}
        yield from ("block", f"integer(8) :: {', '.join(SUBSCRIPTS[:7])}")
        yield f"intrinsic {', '.join(name for name in _INTRINSICS if name not in taken)}"
        for number, leaf in enumerate(self._leaves):
            if leaf.role is Role.ARGUMENT:
                yield from _taking(number, leaf, leaf.root.name, self._lengths)
            elif leaf.role is Role.RESULT and has_result:
                yield from _taking(number, leaf, declared_result(self._procedure).name, {})
        yield "end block"
        yield from ["call availkit_take_shared()"] * any(one.is_shared for one in self._leaves)


def _taking(number: int, leaf: Member, whole: str, lengths: Mapping[str, str]) -> Iterator[str]:
    """The shape of each array of a derived type on the way, and then the leaf's own values."""

    def take(
        extents: Sequence[str], code: int = 0, each: str = "0", data: str = "0", used: str = "0"
    ) -> str:
        shape = f"[{', '.join(extents or ['0_8'])}]"
        kinds = f"{number}_4, {code}_4, {len(extents)}_4"
        return f"call availkit_take({kinds}, {shape}, int({used}, 8), int({each}, 8), {data})"

    absent = f"call availkit_take({number}_4, 0_4, -1_4, [0_8], 0_8, 0_8, 0)"
    closing, subscripts = list[str](), iter(SUBSCRIPTS)
    for depth, node in enumerate(leaf.path, 1):
        variable = node.variable
        whole += f"%{node.name.rpartition('%')[2]}" if node.parent else ""
        tests = {"optional": "present", "allocatable": "allocated", "pointer": "associated"}
        for test in (test for word, test in tests.items() if word in variable.attributes):
            if node.role is not Role.RESULT or node.parent or _is_declared_so(node):
                yield f"if ({test}({whole})) then"
                closing += ["end if", absent, "else"]
        extents = [f"size({whole}, {axis + 1}, 8)" for axis in range(len(variable.dimensions))]
        if extents and variable.is_dynamic and node.role is not Role.RESULT:
            head = f"{number + depth * BOUNDS_STEP}_4, 0_4, 1_4, [{len(extents)}_8], 0_8, 8_8"
            yield f"call availkit_take({head}, lbound({whole}, kind=8))"
        if is_open(node):
            rows = "*".join(["1_8", *extents[:-1]])
            most = (
                f"2*({lengths[node.name]}) + 16"
                if node.name in lengths
                else f"{_OPEN_ELEMENTS}/max({rows}, 1_8)"
            )
            extents[-1] = f"-max(int({most}, 8), 1_8)"
        if node is leaf:
            each = (
                f"len({whole})"
                if variable.type == "character"
                else variable.kind * (1 + (variable.type == "complex"))
            )
            code = {"real": "fd"[variable.kind == 8], "integer": str(variable.kind)}.get(
                variable.type
            )
            is_watched = code and not (leaf.is_shared and leaf.is_initialised)
            data = f"({whole})" if node.role is Role.RESULT and not extents else whole
            yield take(
                extents,
                ord(code or "\0") if is_watched else 0,
                str(each),
                data,
                lengths.get(node.name, "0"),
            )
        elif extents:
            yield take(extents)
            own = [next(subscripts) for _ in extents]
            yield from (f"do {one} = 1, {extent}" for one, extent in zip(own, extents, strict=True))
            closing += ["end do"] * len(own)
            places = [f"lbound({whole}, {n + 1}) + {one} - 1" for n, one in enumerate(own)]
            whole += f"({', '.join(places)})"
    yield from reversed(closing)


def _is_declared_so(result: Member) -> bool:
    """A shim holds some results as allocatable that the Fortran does not."""
    found = result.scope.lookup(result.name)
    return result.scope.variable((found and found[1].result) or result.name).is_dynamic
