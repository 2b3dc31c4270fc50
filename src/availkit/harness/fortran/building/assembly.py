"""Sending some of the compiler's instructions and calls through the runtime.

No flag makes a compiler report NINT or MAX, or round another way at each operation. Its assembly
text shows them all, whatever the source looked like, and changing that leaves every constant alone.
"""

import platform
import re
import sys
from collections.abc import Callable
from enum import Enum

# As in runtime/runtime.h.
_ADD, _SUBTRACT, _MULTIPLY, _DIVIDE, _ROOT, _NARROW, _WIDEN = range(7)
_EXTREME, _TRUNCATE, _ROUND, _MASK = range(7, 11)
_IN_SINGLE = 16

_ARITHMETIC = {"add": _ADD, "sub": _SUBTRACT, "mul": _MULTIPLY, "div": _DIVIDE, "sqrt": _ROOT}
_X86 = {
    **{f"{name}sd": code for name, code in _ARITHMETIC.items()},
    **{f"{name}ss": code + _IN_SINGLE for name, code in _ARITHMETIC.items()},
    "cvtsd2ss": _NARROW + _IN_SINGLE,
    "cvtss2sd": _WIDEN + _IN_SINGLE,
    **dict.fromkeys(("maxsd", "minsd"), _EXTREME),
    **dict.fromkeys(("maxss", "minss"), _EXTREME + _IN_SINGLE),
    **dict.fromkeys(("cvttsd2sil", "cvttsd2siq"), _TRUNCATE),
    **dict.fromkeys(("cvttss2sil", "cvttss2siq"), _TRUNCATE + _IN_SINGLE),
    "andpd": _MASK,
    "andps": _MASK + _IN_SINGLE,
}
_ARM = {
    **{f"f{name}": code for name, code in _ARITHMETIC.items()},
    "fcvt": _NARROW,
    **dict.fromkeys(("fmaxnm", "fminnm"), _EXTREME),
    **dict.fromkeys(("fcvtzs", "frintz"), _TRUNCATE),
    **dict.fromkeys(("fcvtas", "frinta"), _ROUND),
    "fabs": _MASK,
}


class Probing(Enum):
    """What a build sends through the runtime, by the functions that the runtime stands in for."""

    #: The edges that show no comparison. See runtime/watching.c.
    WATCHED = "l?l?round|fmod|fmax|fmin"
    #: Everything that rounds. See runtime/nudging.c.
    NUDGED = (
        "a?(?:sin|cos|tan)h?|atan2|exp|log|log10|[lt]gamma|erfc?|[jy][01n]|sqrt|pow|hypot|fmod"
        "|c(?:sqrt|exp|log|(?:sin|cos|tan)h?|abs|pow)|__powi[ds]f2"
    )


def probed(assembly: str, probing: Probing) -> str:
    """The assembly text of unoptimised code, with the probes in it."""
    calls = re.compile(rf"(?m)^(\s*(?:call|bl)\s+_?)((?:{probing.value})f?)(?=(?:@PLT)?$)")
    assembly = calls.sub(rf"\1availkit_{probing.name.lower()}_\2", assembly)
    machine = platform.machine() if sys.platform == "linux" else ""
    if machine not in _MACHINES:
        return assembly
    codes, detour = _MACHINES[machine]
    is_watching = probing is Probing.WATCHED
    names = (name for name, code in codes.items() if (code % _IN_SINGLE >= _EXTREME) == is_watching)
    instruction = re.compile(rf"(?m)^\t({'|'.join(names)})\t(.+)$")

    def replaced(found: re.Match[str]) -> str:
        lines = detour(codes[found[1]], found[2].split(", "), not is_watching)
        return "\n".join([*lines, found[0]] if is_watching or not lines else lines)

    return instruction.sub(replaced, assembly)


def _x86_detour(code: int, operands: list[str], takes_result: bool) -> list[str]:
    source, target = operands
    is_single, operation = divmod(code, _IN_SINGLE)

    def stored(operand: str, offset: int) -> list[str]:
        load = f"movq {operand}, %rax"
        # A float at the end of its array must not be read as eight bytes.
        if is_single and operation != _NARROW and not operand.startswith("%"):
            load = f"movl {operand}, %eax"
        return [load, f"movq %rax, {offset}(%rsp)"]

    # The 128 bytes below the stack may be in use.
    return [
        "leaq -160(%rsp), %rsp",
        "movq %rax, 24(%rsp)",
        *stored(source, 8),
        *(stored(target, 0) if target.startswith("%xmm") else ()),
        "movq 24(%rsp), %rax",
        f"movl ${code}, 16(%rsp)",
        "call availkit_detour",
        *([f"movq (%rsp), {target}"] if takes_result else ()),
        "leaq 160(%rsp), %rsp",
    ]


def _arm_detour(code: int, operands: list[str], takes_result: bool) -> list[str]:
    target, *sources = operands
    if not all(re.fullmatch(r"[ds]\d+", source) for source in sources):
        return []
    is_single = sources[0][0] == "s" or code == _NARROW
    if code == _NARROW and target[0] == "d":
        code = _WIDEN
    return [
        "sub sp, sp, 32",
        "str x30, [sp, 24]",
        f"str {sources[0]}, [sp]",
        f"str {sources[-1]}, [sp, 8]",
        f"mov w30, {code + _IN_SINGLE * is_single}",
        "str w30, [sp, 16]",
        "bl availkit_detour",
        *([f"ldr {target}, [sp]"] if takes_result else ()),
        "ldr x30, [sp, 24]",
        "add sp, sp, 32",
    ]


_MACHINES: dict[str, tuple[dict[str, int], Callable[[int, list[str], bool], list[str]]]] = {
    "x86_64": (_X86, _x86_detour),
    "aarch64": (_ARM, _arm_detour),
}
