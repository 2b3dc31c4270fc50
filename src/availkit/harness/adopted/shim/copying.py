"""Copying between a worker's plain array and a variable that cannot be passed as one.

That is a shared variable, a component, or one that must be allocated.
"""

import re
from collections.abc import Callable, Iterator, Mapping

from availkit.harness.adopted.members import Member, Role
from availkit.harness.adopted.slots import Slot

#: As many subscripts as an array can have.
SUBSCRIPTS = [f"ak_i{axis}" for axis in range(15)]
_ZEROS = {"real": "0", "integer": "0", "complex": "0", "logical": ".false.", "character": "''"}

HELPERS = """\
function ak_text(codes)
integer(1), intent(in) :: codes(:)
character(size(codes)) :: ak_text
ak_text = transfer(codes, ak_text)
end function
subroutine ak_set_codes(codes, text)
integer(1), intent(out) :: codes(:)
character(*), intent(in) :: text
character(size(codes)) :: padded
padded = text
codes = transfer(padded, codes)
end subroutine
subroutine ak_agree(known, found, name)
integer(8), intent(inout) :: known
integer(8), intent(in) :: found
character(*), intent(in) :: name
if (known >= 0 .and. known /= found) then
print *, name, ' has another length in each element of its array, which is not supported'
stop
end if
known = found
end subroutine
""".splitlines()


class Copier:
    """Writes the statements for one slot. `root` is the shim's name for its variable."""

    def __init__(self, slot: Slot, place: int, root: str) -> None:
        self._slot, self._place, self._root = slot, place, root
        self._is_text = slot.variable.type == "character"

    def allocating(self, places: Mapping[str, int], source: str) -> Iterator[str]:
        """Give it bounds and zeros, unless that is left to the Fortran. `places` are the slots'."""
        member, buffer = self._slot.member, f"ak_in{self._place}"
        if self._slot.own_extents is None or not member.variable.is_dynamic:
            return
        rank = len(self._slot.extents) + self._is_text
        axes = range(rank - len(member.variable.dimensions), rank)
        lows = (
            re.sub(r"[a-z]\w*", lambda name: f"ak_in{places[name[0]]}", bound)
            for bound in self._slot.lower_bounds
        )
        bounds = (
            f"({low}):({low})+size({buffer},{axis + 1})-1"
            for low, axis in zip(lows, axes, strict=True)
        )
        shape = f"({','.join(bounds)})" * bool(axes)
        length = f"character(size({buffer},1)) :: " * (member.variable.length == ":")

        def allocate(whole: str, subscripts: list[str]) -> list[str]:
            zero = _ZEROS.get(member.variable.type)
            # A shared array lasts from call to call, and the next may have another shape.
            misfits = (
                f"size({whole},{own + 1}) /= size({buffer},{axis + 1})"
                for own, axis in enumerate(axes)
            )
            release = "nullify" if "pointer" in member.variable.attributes else "deallocate"
            renewal = [
                f"if ({_exists(member, whole)}) then",
                f"if ({' .or. '.join(misfits)}) {release}({whole})",
                "end if",
            ]
            return [
                *renewal * bool(axes and member.is_shared and not member.is_initialised),
                f"if (.not. {_exists(member, whole)}) then",
                f"allocate({length}{whole}{shape}{source})",
                *[f"{whole} = {zero}"] * bool(zero and not length),
                "end if",
            ]

        yield from self._walk(buffer, allocate, stops_short=True)

    def inwards(self) -> Iterator[str]:
        """Give it the values of a case, if the case has any for it."""
        buffer = f"ak_in{self._place}"

        def copy(element: str, subscripts: list[str]) -> list[str]:
            given = self._element(buffer, subscripts)
            return [f"{element} = {f'ak_text({given})' if self._is_text else given}"]

        yield f"if (availkit_has_values({self._place}_4) /= 0) then"
        yield from self._walk(buffer, copy)
        yield "end if"

    def outwards(self) -> Iterator[str]:
        """Read it, into an array that is first made to fit if the Fortran has chosen its shape."""
        buffer = f"ak_in{self._place}"
        if self._slot.is_sized_by_fortran:
            yield "ak_shape = -1"
            yield from [f"ak_shape(1) = size({buffer},1)"] * self._is_text
            yield from self._walk(None, lambda element, subscripts: [])
            buffer, rank = f"ak_out{self._place}", len(self._slot.extents) + self._is_text
            yield "ak_shape = max(ak_shape, 0_8)"
            yield f"call availkit_resize({self._place}_4, ak_shape)"
            address = f"availkit_address({self._place}_4)"
            yield f"call c_f_pointer({address}, {buffer}, ak_shape(:{rank}))"

        def copy(element: str, subscripts: list[str]) -> list[str]:
            room = self._element(buffer, subscripts)
            return [
                f"call ak_set_codes({room}, {element})" if self._is_text else f"{room} = {element}"
            ]

        yield from self._walk(buffer, copy)

    def _element(self, buffer: str, subscripts: list[str]) -> str:
        every = [":"] * self._is_text + subscripts
        return f"{buffer}({','.join(every)})" if every else buffer

    def _walk(
        self,
        buffer: str | None,
        act: Callable[[str, list[str]], list[str]],
        *,
        stops_short: bool = False,
    ) -> Iterator[str]:
        """Loops over every element that exists. With no buffer they find the shape.

        One that `stops_short` acts on the slot's own array as a whole.
        """
        closing: list[str] = []
        subscripts: list[str] = []
        whole = self._root
        for node in self._slot.member.path:
            whole += f"%{node.name.rpartition('%')[2]}" if node.parent else ""
            if stops_short and node is self._slot.member:
                break
            rank, first = len(node.variable.dimensions), len(subscripts) + self._is_text + 1

            def agreeing(axis: int, found: str, first: int = first) -> str:
                return f"call ak_agree(ak_shape({first + axis}), {found}, '{self._slot.name}')"

            if node.variable.is_dynamic:
                yield f"if ({_exists(node, whole)}) then"
                closing += [
                    "end if",
                    *([agreeing(0, "0_8"), "else"] if rank and not buffer else ()),
                ]
            sizes = [f"size({whole},{axis + 1},8)" for axis in range(rank)]
            yield from (agreeing(axis, size) for axis, size in enumerate(sizes) if not buffer)
            own = SUBSCRIPTS[len(subscripts) :][:rank]
            for axis in reversed(range(rank)):
                room = f"size({buffer},{first + axis},8)"
                last = f"min({sizes[axis]}, {room})" if buffer else sizes[axis]
                yield f"do {own[axis]} = 1, {last}"
                closing.append("end do")
            places = (f"lbound({whole},{axis + 1})+{one}-1" for axis, one in enumerate(own))
            whole += f"({','.join(places)})" if own else ""
            subscripts += own
        yield from act(whole, subscripts)
        yield from reversed(closing)


def _exists(member: Member, whole: str) -> str:
    """A function's value is copied, even if it is a pointer."""
    is_value = member.role is Role.RESULT and member.parent is None
    is_pointer = "pointer" in member.variable.attributes and not is_value
    return f"{'associated' if is_pointer else 'allocated'}({whole})"
