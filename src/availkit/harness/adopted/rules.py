"""What a description says of how answers are compared, and of how calls follow each other."""

from collections.abc import Collection, Sequence

from availkit.harness.adopted.description import Description, check_names
from availkit.harness.adopted.ranges import range_of
from availkit.harness.fortran.reading.expressions import holds, names_in_condition
from availkit.harness.ports.routine import SEQUENCE, Answer, CallSequence, Tolerance, Validity
from availkit.harness.ports.values import Field, Integer, Logical, Real, Text

_LONGEST_SEQUENCE = 100_000
_EXAMPLES = {Integer: 1, Real: 1.0, Logical: True, Text: "a"}


def tolerances_of(
    description: Description, outputs: Sequence[Field], usual: float
) -> dict[str, Tolerance]:
    """Those that are given by output."""
    given, tolerances = description.settings.get("tolerance"), {}
    fields = {one.name: one for one in outputs}
    for written, entry in given.items() if isinstance(given, dict) else ():
        name, keys = written.lower(), ("tolerance", written)
        check_names(description, keys, name, fields, "an output")
        if not fields[name].type.has_reals:
            raise description.error(keys, f"{name} is compared exactly, and can have no tolerance")
        entry = entry if isinstance(entry, dict) else {"relative": entry}
        relative, absolute = entry.get("relative", usual), entry.get("absolute", 0)
        tolerances[name] = Tolerance(float(relative), float(absolute))
    return tolerances


def validity_of(description: Description, outputs: Sequence[Field]) -> Validity | None:
    """Raises InputError if `valid_if` is no condition on single outputs."""
    if (text := description.settings.get("valid_if")) is None:
        return None
    keys = ("valid_if",)
    examples = {f.name: _EXAMPLES[type(f.type)] for f in outputs if type(f.type) in _EXAMPLES}
    names = names_in_condition(text)
    for name in sorted(names):
        check_names(description, keys, name, examples, "an output that is a single value")

    def is_valid(answer: Answer) -> bool:
        try:
            return holds(text, answer.__getitem__)
        except ValueError as error:
            raise description.error(keys, f'{error}; write one such as "ierr == 0"') from None

    if not names:
        raise description.error(keys, 'valid_if must name an output, as in "ierr == 0"')
    is_valid(examples)
    return Validity(text, frozenset(names), is_valid)


def sequence_of(description: Description, shared: Collection[str]) -> CallSequence | None:
    """`shared` are the inputs of the set-up, which is called once for a whole sequence."""
    if (entry := description.settings.get(SEQUENCE)) is None:
        return None
    length = range_of(description, (SEQUENCE,), entry, True, _LONGEST_SEQUENCE, is_size=True)
    return CallSequence(length, frozenset(shared))
