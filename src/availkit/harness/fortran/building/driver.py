"""The Fortran that stands between runtime/worker.c and the procedures that it is asked to call."""

from collections.abc import Iterator, Sequence

from availkit.harness.fortran.reading.signatures import Signature
from availkit.harness.fortran.reading.sources import SourceFile

_RUNTIME = """\
module availkit_runtime
  use iso_c_binding, only: c_f_pointer, c_int, c_int64_t, c_ptr
  implicit none
  interface
    type(c_ptr) function availkit_address(argument) bind(c)
      import
      integer(c_int), value :: argument
    end function
    integer(c_int64_t) function availkit_extent(argument, axis) bind(c)
      import
      integer(c_int), value :: argument, axis
    end function
    integer(c_int) function availkit_has_values(argument) bind(c)
      import
      integer(c_int), value :: argument
    end function
    subroutine availkit_resize(argument, extents) bind(c)
      import
      integer(c_int), value :: argument
      integer(c_int64_t) :: extents(*)
    end subroutine
    subroutine availkit_clear_stack() bind(c)
    end subroutine
  end interface
end module
"""
RUNTIME_INTERFACE = SourceFile("availkit_runtime.f90", _RUNTIME)


def driver_source(entries: Sequence[Signature]) -> SourceFile:
    """A subroutine that calls any of `entries` by its number, on the runtime's buffers."""
    lines = [
        *(line for number, entry in enumerate(entries) for line in _caller(number, entry)),
        "subroutine availkit_call(entry) bind(c)",
        "  use iso_c_binding, only: c_int",
        "  integer(c_int), value :: entry",
        *(f"  if (entry == {n}) call availkit_entry_{n}()" for n in range(len(entries))),
        "end subroutine",
    ]
    return SourceFile("availkit_driver.f90", "\n".join(lines) + "\n")


def _caller(number: int, entry: Signature) -> Iterator[str]:
    names = [f"argument_{place}" for place in range(len(entry.arguments))]
    yield f"subroutine availkit_entry_{number}()"
    yield "  use availkit_runtime"
    if entry.module:
        yield f"  use {entry.module}, only: {entry.name}"
    else:
        yield f"  external {entry.name}"
    for name, argument in zip(names, entry.arguments, strict=True):
        axes = ",".join(":" for _ in argument.dimensions)
        declared = f"contiguous :: {name}({axes})" if axes else f"save :: {name}"
        yield f"  {argument.type}({argument.kind}), pointer, {declared}"
    for place, (name, argument) in enumerate(zip(names, entry.arguments, strict=True)):
        extents = [
            f"availkit_extent({place}_4, {axis}_4)" for axis in range(len(argument.dimensions))
        ]
        shape = f", [{_continued(extents)}]" if extents else ""
        yield f"  call c_f_pointer(availkit_address({place}_4), {name}{shape})"
    yield f"  call {entry.name}({_continued(names)})"
    yield "end subroutine"


def _continued(items: Sequence[str]) -> str:
    return ", &\n    ".join(items)
