"""What to do about a build that fails. A flag is advised only once it has been seen to help."""

import json
import re
from collections.abc import Callable, Sequence

from availkit.errors import InputError
from availkit.harness.fortran.compiler import BuildError

#: Those that old code most often needs and the compiler does not name itself.
_CANDIDATES = (
    *("-fdec-char-conversions", "-ffixed-line-length-none", "-fno-range-check", "-fcray-pointer"),
    *("-fdec", "-cpp", "-ffree-form", "-ffixed-form", "-fbackslash"),
)
_MOST_ADDED = 3
_MISSING_FILE = re.compile(
    r"Can(?:'t|not) open included file '(.+?)'|[Ff]atal [Ee]rror: (\S+): No such file"
)
_MISSING_MODULE = re.compile(r"Can(?:'t|not) open module file '(.+?)\.mod'")

#: Builds with further flags, and raises BuildError if that fails.
Attempt = Callable[[Sequence[str]], object]


def with_advice(error: BuildError, attempt: Attempt, how: str) -> InputError:
    """`how` says, of {}, how the user gives flags."""
    place = re.search(r"(?m)^(.+?):(\d+):", error.complaint)
    where = f"{place[1]}, line {place[2]}: " if place else ""
    if file := _MISSING_FILE.search(error.complaint):
        return InputError(
            f"{where}the included file {file[1] or file[2]} is missing. Put it beside that source, "
            f"or name its folder: {_given(how, ['-IFOLDER'])}"
        )
    if module := _MISSING_MODULE.search(error.complaint):
        return InputError(
            f"{where}no source defines the module {module[1]}. Add its file or its folder to the "
            f"sources. For a compiled library, {_given(how, ['-IFOLDER', '-lNAME'])}"
        )
    if flags := _flags_that_help(error, attempt, []):
        return InputError(f"{error}\nIt does build with {' '.join(flags)}: {_given(how, flags)}")
    return error


def _given(how: str, flags: list[str]) -> str:
    return how.format(toml=json.dumps(flags), words=" ".join(flags))


def _flags_that_help(error: BuildError, attempt: Attempt, added: list[str]) -> list[str]:
    """A flag helps if the build then succeeds, or gets past its first error."""
    named = re.findall(r"(?<![\w-])-f[a-z][\w-]+", error.complaint)
    # A word in capitals amid lower case may be a macro, which the user's own build defines.
    shown = " ".join(re.findall(r"(?m)^ *\d+ \| (.*[a-z].*)", error.complaint))
    named += [f"-D{word}=" for word in dict.fromkeys(re.findall(r"\b[A-Z]+_[A-Z_]+\b", shown))][:3]
    for flag in (one for one in dict.fromkeys([*named, *_CANDIDATES]) if one not in added):
        try:
            attempt([*added, flag])
        except BuildError as later:
            has_gained = _first_error(error) not in later.complaint and "-form" not in flag
            is_hopeful = has_gained and len(added) + 1 < _MOST_ADDED
            if is_hopeful and (flags := _flags_that_help(later, attempt, [*added, flag])):
                return flags
        except InputError:
            continue
        else:
            return [*added, flag]
    return []


def _first_error(error: BuildError) -> str:
    found = re.search(r"(?s)\A.*?Error: [^\n]*", error.complaint)
    return found[0] if found else error.complaint
