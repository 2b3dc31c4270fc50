"""The procedure that stands in for a callback, and asks Python for its results."""

from collections.abc import Iterator

from availkit.harness.adopted.callbacks import Callback
from availkit.harness.adopted.shim.declaring import deferred, type_of

_RUNTIME = """\
use iso_c_binding, only: c_int, c_loc, c_ptr
implicit none
interface
subroutine availkit_ask(callback, addresses) bind(c)
import
integer(c_int), value :: callback
type(c_ptr) :: addresses(*)
end subroutine
end interface
""".splitlines()


def callback_procedure(number: int, callback: Callback) -> Iterator[str]:
    """It lends its arguments, its value if it has one, and then the shapes that are assumed."""
    name, site = f"ak_callback{number}", callback.site
    dummies = [f"ak_{place}" for place in range(len(site.parameters))]
    heading = f"{name}({', '.join(dummies)})"
    yield f"function {heading} result(ak_value)" if site.result else f"subroutine {heading}"
    yield from _RUNTIME
    lent, shapes, before, after = [], [], [], []
    for place, (dummy, one) in enumerate(zip(dummies, site.parameters, strict=True)):
        lent.append(f"{dummy}_copy" if place in site.assumed else dummy)
        if place not in site.assumed:
            yield f"{type_of(one)}, target :: {dummy}{'(*)' if one.dimensions else ''}"
            continue
        # Its elements need not lie side by side.
        rank = site.assumed[place]
        yield f"{type_of(one)} :: {dummy}{deferred(rank)}"
        yield f"{type_of(one)}, allocatable, target :: {lent[-1]}{deferred(rank)}"
        yield f"integer(8), target :: {dummy}_shape({rank})"
        shapes.append(f"{dummy}_shape")
        before += [f"{lent[-1]} = {dummy}", f"{dummy}_shape = shape({dummy})"]
        after += [f"{dummy} = {lent[-1]}"] * (one.intent != "in")
    if site.result:
        yield f"{type_of(site.result)}, target :: ak_value"
        lent.append("ak_value")
    addresses = ", ".join(f"c_loc({one})" for one in (*lent, *shapes))
    yield from (*before, f"call availkit_ask({number}_4, [c_ptr :: {addresses}])", *after, "end")
