"""Reading a description, and saying on which line it is wrong. See docs/adopt.md."""

import hashlib
import math
import re
import tomllib
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from availkit.errors import InputError
from availkit.files.sheets.decoding import decode
from availkit.harness.fortran.flags import Flags, read_flags
from availkit.harness.fortran.reading.expressions import evaluate
from availkit.harness.fortran.reading.library import Library
from availkit.harness.fortran.running.data_files import places_of
from availkit.harness.ports.routine import SEQUENCE, NamedPort
from availkit.suggestions import did_you_mean

FORMAT = 1
#: What a draft has where the user must write something.
BLANK = "?"
#: The input that says how often the routine is called in a row.
CALLS = "calls"
#: The table of the inputs that are only lengths of arrays.
SIZES = "sizes"

_NUMBER, _BOUND = (int, float), (int, float, str)
_TOLERANCE, _ORDER, _TEXT_OR_TABLE = (int, float, dict), (bool, str), (str, dict)
_TOP_KEYS: dict[str, Any] = {
    **dict.fromkeys(("routine", "generator", "valid_if", "captured"), str),
    **dict.fromkeys(("sources", "outputs", "setup", "cases", "flags", "files"), list),
    **dict.fromkeys(("arguments", CALLS, SEQUENCE, SIZES), dict),
    "tolerance": _TOLERANCE,
    "time_limit": _NUMBER,
    "format": int,
    "check_bounds": bool,
    "port": _TEXT_OR_TABLE,
}
_PROGRAM_KEYS: dict[str, Any] = {
    "program": str,
    **dict.fromkeys(("decks", "writes", "ignore"), list),
    "published": _TEXT_OR_TABLE,
    "carriage_control": bool,
    **{key: _TOP_KEYS[key] for key in ("format", "sources", "flags", "files", "tolerance")},
    **{key: _TOP_KEYS[key] for key in ("time_limit", "check_bounds", "port")},
}
_ARGUMENT_KEYS: dict[str, Any] = {
    **dict.fromkeys(("min", "max"), _BOUND),
    **dict.fromkeys(("choices", "shape", "lower_bounds", "parameters"), list),
    "value": object,
    "sorted": _ORDER,
    "scratch": bool,
    "callback": str,
}
_CASE_KEYS = {"input": dict, "output": dict, "source": str}
_TYPE_NAMES = {
    str: "text in quotes",
    list: "a list in [ ]",
    dict: "a table in { }",
    bool: "true or false",
    int: "a whole number",
    _NUMBER: "a number",
    _TOLERANCE: "a number, or a table in { }",
    _TEXT_OR_TABLE: "text in quotes, or a table in { }",
    _ORDER: 'true, false or "strictly"',
    _BOUND: "a number, or an expression in quotes",
}

#: The way to a value in the file: table names, keys, and positions in a list of tables.
Keys = tuple[str | int, ...]


class Written(float):
    """A number that remembers its digits, since a known answer is held to those."""

    text: str

    def __new__(cls, text: str) -> "Written":
        """Read a number of the TOML."""
        number = super().__new__(cls, text)
        number.text = text.replace("_", "")
        return number


@dataclass(frozen=True)
class Description:
    """The contents of the file, with each key known to be of the right type."""

    path: Path
    text: str
    settings: Mapping[str, Any]

    @property
    def is_of_a_program(self) -> bool:
        """Whether it describes a whole program, and not a routine."""
        return "program" in self.settings and "routine" not in self.settings

    @property
    def record(self) -> Path:
        """Where its record is, or would be."""
        return self.path.with_suffix(".record.jsonl")

    @property
    def arguments(self) -> Mapping[str, Mapping[str, Any]]:
        """By name, what is said of each."""
        return self.settings.get("arguments", {})  # type: ignore[no-any-return]

    @property
    def outputs(self) -> list[str]:
        """In lower case, and each once."""
        return list(dict.fromkeys(name.lower() for name in self.settings["outputs"]))

    @property
    def output_variables(self) -> list[str]:
        """The same, with a component's variable in its place."""
        return list(dict.fromkeys(name.partition("%")[0] for name in self.outputs))

    def computed(self, keys: Keys, setting: float | str, values: Mapping[str, Any]) -> float:
        """A number of the description, which may be an expression of the inputs."""
        try:
            return evaluate(setting, values.__getitem__) if isinstance(setting, str) else setting
        except ValueError as error:
            raise self.error(keys, str(error)) from None

    def beside(self, name: str) -> Path:
        """A file that the description names."""
        return self.path.parent / name

    def port(self) -> NamedPort | None:
        """The one that it names, if any."""
        given = self.settings.get("port")
        if given is None:
            return None
        entry = {"function": given} if isinstance(given, str) else given
        _check_table(self, ("port",), entry, dict.fromkeys(("function", "command", "library"), str))
        forms = (
            [{"command"}]
            if self.is_of_a_program
            else [{"function"}, {"command"}, {"library", "function"}]
        )
        if entry.keys() not in forms:
            others = '"FILE.py:NAME", { library = "FILE.so", function = "NAME" } or ' * (
                len(forms) > 1
            )
            raise self.error(("port",), f'port must be {others}{{ command = "..." }}')
        kind = next(kind for kind in ("library", "command", "function") if kind in entry)
        target = ":".join(entry[key] for key in ("library", "function", "command") if key in entry)
        return NamedPort(kind, target, self.path.parent)

    def flags(self, more: Sequence[str] = ()) -> Flags:
        """Those of the user's build."""
        try:
            return read_flags([*self.settings.get("flags", ()), *more], self.path.parent)
        except InputError as error:
            raise self.error(("flags",), str(error)) from None

    def files(self) -> tuple[tuple[Path, str], ...]:
        """Each data file, with where the Fortran may look for it."""
        names = self.settings.get("files", ())
        for path in (path for path in map(self.beside, names) if not path.exists()):
            raise self.error(("files",), f"the file {path} does not exist")
        return places_of(names, self.path.parent)

    def library(self, more_flags: Sequence[str] = ()) -> Library:
        """Its sources, as they are read under its flags."""
        sources = [self.beside(one) for one in self.settings["sources"]]
        return Library(sources, self.path.parent, self.flags(more_flags))

    def digests(self, names: Sequence[str]) -> dict[str, str | None]:
        """Of some files. None for one that is gone. Line ends do not count: git may change them."""
        digests: dict[str, str | None] = dict.fromkeys(names)
        for name in names:
            path = self.beside(name)
            files = sorted(filter(Path.is_file, path.rglob("*"))) if path.is_dir() else [path]
            with suppress(OSError):
                content = b"\0".join(file.read_bytes().replace(b"\r\n", b"\n") for file in files)
                digests[name] = hashlib.sha256(content).hexdigest()[:16]
        return digests

    def error(self, keys: Keys, cause: str) -> InputError:
        """An error that names the line of a key."""
        return InputError(f"{self.path}, line {self._line_of(keys)}: {cause}")

    def _line_of(self, keys: Keys) -> int:
        """TOML readers keep no line numbers, so each key is sought after the one before it."""
        lines = [line.partition("#")[0] for line in self.text.split("\n")]
        start = 0
        for depth, key in enumerate(keys):
            word = keys[depth - 1] if isinstance(key, int) else key
            name = rf"[\"']?{re.escape(str(word))}[\"']?\s*[=.\]]"
            patterns = [rf"^\s*(\[+([\w$]+\.)?)?{name}", rf"(?<![\w$]){name}"]
            for pattern in patterns[:: -1 if depth > 1 else 1]:
                hits = [n for n in range(start, len(lines)) if re.search(pattern, lines[n], re.I)]
                if hits := hits[key if isinstance(key, int) else 0 :]:
                    start = hits[0]
                    break
        return start + 1


def read_description(path: Path) -> Description:
    """Raises InputError for a file that is not a whole description."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    return parse_description(re.sub(r"\r\n?", "\n", decode(content, str(path))), path)


def parse_description(text: str, path: Path) -> Description:
    """The same, from the text that such a file would have."""
    try:
        settings = tomllib.loads(text, parse_float=Written)
    except (ValueError, RecursionError) as error:
        place = re.search(r" \(at (line \d+), column \d+\)", str(error))
        line = place[1] if place else f"line {len(text.splitlines())}"
        raise InputError(
            f"{path}, {line}: this is not valid TOML: {str(error).partition(' (at ')[0]}"
        ) from None
    description = Description(path, text, settings)
    if settings.get("format") != FORMAT:
        found = (
            f"its format is {settings['format']!r}"
            if "format" in settings
            else "`format` is missing"
        )
        raise description.error(("format",), f"{found}, and availkit needs format = {FORMAT}")
    is_program = description.is_of_a_program
    _check_table(description, (), settings, _PROGRAM_KEYS if is_program else _TOP_KEYS)
    _check_top(description)
    if is_program:
        return description
    settings["arguments"] = {name.lower(): one for name, one in description.arguments.items()}
    for name, entry in description.arguments.items():
        _check_argument(description, ("arguments", name), entry)
    settings[SIZES] = {name.lower(): one for name, one in settings.get(SIZES, {}).items()}
    for name, entry in settings[SIZES].items():
        _check_argument(description, (SIZES, name), entry)
        if not entry.keys() & {"min", "choices", "value"} or not re.fullmatch(r"[a-z]\w*", name):
            raise description.error((SIZES, name), "a size is such as n = { min = 1, max = 20 }")
    if CALLS in settings:
        _check_argument(description, (CALLS,), settings[CALLS])
    for number, case in enumerate(settings.get("cases", ())):
        _check_table(description, ("cases", number), case, _CASE_KEYS)
    return description


def plain_numbers(value: Any) -> Any:
    """A value of the description, with ordinary floats in it."""
    if isinstance(value, list):
        return [plain_numbers(item) for item in value]
    if isinstance(value, dict):
        return {key: plain_numbers(item) for key, item in value.items()}
    return float(value) if isinstance(value, float) else value


def check_names(
    description: Description, keys: Keys, name: str, known: Collection[str], what: str
) -> None:
    """Refuse a name that is not among those known."""
    if name not in known:
        hint = did_you_mean(name, known) or (
            f"; choose from {', '.join(list(known)[:40])}" if known else ""
        )
        raise description.error(keys, f"{name!r} is not {what}{hint}")


def _check_table(
    description: Description, keys: Keys, table: Any, types: Mapping[str, Any]
) -> None:
    if not isinstance(table, dict):
        raise description.error(keys, f"{keys[-1]} must be {_TYPE_NAMES[dict]}")
    for key, value in table.items():
        check_names(description, (*keys, key), key, types, "a known key")
        if value == BLANK or (isinstance(value, list) and BLANK in value):
            subject = " of ".join(map(str, (key, *keys[1:])))
            raise description.error((*keys, key), f'fill in the "{BLANK}" in the {subject}')
        wanted = types[key]
        is_flag_for_number = isinstance(value, bool) and wanted not in (bool, object, _ORDER)
        if not isinstance(value, wanted) or is_flag_for_number:
            raise description.error((*keys, key), f"{key} must be {_TYPE_NAMES[wanted]}")
        if isinstance(value, float) and not math.isfinite(value):
            raise description.error((*keys, key), f"{key} must be a finite number")


def _check_top(description: Description) -> None:
    settings = description.settings
    is_program = description.is_of_a_program
    for key in ("program", "sources") if is_program else ("routine", "sources", "outputs"):
        if not settings.get(key):
            raise description.error((key,), f"{key} is {'empty' if key in settings else 'missing'}")
    for key in ("sources", "outputs", "setup", "flags", "files", "decks", "writes", "ignore"):
        if not all(isinstance(name, str) for name in settings.get(key, ())):
            raise description.error((key,), f"{key} must be a list of names in quotes")
    _check_tolerance(description)
    if SEQUENCE in settings:
        entry = settings[SEQUENCE]
        _check_table(description, (SEQUENCE,), entry, {"min": int, "max": int})
        if not 1 <= entry.get("min", 0) <= entry.get("max", 0):
            cause = "sequence needs a min of 1 or more, and a max, as in { min = 1, max = 5 }"
            raise description.error((SEQUENCE,), cause)
    if not 0.001 <= settings.get("time_limit", 1) <= 3600:
        raise description.error(("time_limit",), "time_limit must be from 0.001 to 3600 seconds")


def _check_tolerance(description: Description) -> None:
    given = description.settings.get("tolerance", {})
    if not isinstance(given, dict):
        if not 0 < given < 1:
            raise description.error(("tolerance",), "tolerance must lie between 0 and 1")
        return
    is_program = description.is_of_a_program
    for name, entry in [("", given)] if is_program else given.items():
        keys = ("tolerance", name) if name else ("tolerance",)
        if name in ("relative", "absolute") and name not in description.outputs:
            example = f"{{ {description.outputs[0]} = {{ {name} = 1e-10 }} }}"
            raise description.error(keys, f"a tolerance names its output, as in {example}")
        entry = entry if isinstance(entry, dict) else {"relative": entry}
        _check_table(description, keys, entry, {"relative": _NUMBER, "absolute": _NUMBER})
        if not 0 <= entry.get("relative", 0) < 1 or entry.get("absolute", 0) < 0:
            cause = "a relative tolerance must be from 0 to below 1, and an absolute one 0 or more"
            raise description.error(keys, cause)


def _check_argument(description: Description, keys: Keys, entry: Any) -> None:
    _check_table(description, keys, entry, _ARGUMENT_KEYS)
    ways = [way for way in ("min", "choices", "value", "callback") if way in entry]
    if ("min" in entry) != ("max" in entry):
        raise description.error(keys, f"{keys[-1]} needs both min and max")
    if len(ways) > 1:
        raise description.error(keys, f"{keys[-1]} has both {ways[0]} and {ways[1]}; give one")
    if entry.get("sorted") not in (None, True, False, "strictly"):
        raise description.error(keys, f"sorted must be {_TYPE_NAMES[_ORDER]}")
    if entry.get("choices") == []:
        raise description.error(keys, f"{keys[-1]} has an empty list of choices")
    if not all(type(extent) in (int, str) for extent in entry.get("shape", ())):
        raise description.error(
            keys, 'a shape must list whole numbers, or expressions in quotes, as in [3, "n + 1"]'
        )
    if not all(type(bound) in (int, str) for bound in entry.get("lower_bounds", ())):
        raise description.error(
            keys, 'lower_bounds must list whole numbers, or expressions in quotes, as in [0, "-n"]'
        )
