"""From a case to a call of the user's Fortran, and from what that leaves to an answer."""

import math
import weakref
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from availkit.errors import FortranMissingError, InputError
from availkit.harness.adopted.callbacks import Callback
from availkit.harness.adopted.interface import Role
from availkit.harness.adopted.shim import ENTRY, LONGEST_TEXT
from availkit.harness.adopted.slots import Slot
from availkit.harness.fortran.building.compiling import Build, has_gfortran
from availkit.harness.fortran.reading.expressions import evaluate
from availkit.harness.fortran.running.worker import FortranAbortedError, Worker
from availkit.harness.ports.routine import Case


class CompilerMissingError(FortranMissingError):
    """A user's Fortran cannot be run here."""

    def __str__(self) -> str:
        return str(self.args[0])


class Caller:
    """Calls one adopted routine, and watches for what its description has left out."""

    def __init__(
        self,
        slots: Sequence[Slot],
        outputs: Sequence[str],
        callbacks: Sequence[Callback],
        reference_build: Callable[[], Build],
    ) -> None:
        self._slots, self._outputs, self._callbacks = slots, outputs, callbacks
        self._reference_build = reference_build
        self._unchecked: dict[str, None] = {}

    def legacy(self, /, **case: Any) -> Any:
        """The Fortran's outputs, from a fresh run of the reference build."""
        with self._worker.session():
            return self.call(self._worker, case)

    def check(self, case: Case) -> None:
        """Raise InputError if a case's lists do not have their shapes."""
        for slot in self._slots:
            _passed(slot, case)

    def prepare(self) -> None:
        """Compile the reference build now."""
        self._worker  # noqa: B018

    def call(self, worker: Worker, case: Case) -> Any:
        """The outputs from any build: the value if there is one, and otherwise a tuple."""
        before = [_passed(slot, case) for slot in self._slots]
        callbacks = [partial(one.answer, worker, case) for one in self._callbacks]
        after = worker.call(ENTRY, before, callbacks)
        outputs = {}
        for slot, old, new in zip(self._slots, before, after, strict=True):
            if slot.is_output:
                outputs[slot.name] = _read(slot, new)
            elif (slot.is_input or not slot.extents) and (old.astype(new.dtype) != new).any():
                self._note_change(slot, worker)
        answer = tuple(outputs[name] for name in self._outputs)
        return answer[0] if len(answer) == 1 else answer

    def notes(self) -> Iterator[str]:
        """What makes a verdict weaker than it looks."""
        if self._unchecked:
            yield (
                f"The Fortran also sets {', '.join(self._unchecked)}, which the TOML file does "
                "not list in `outputs`. The port was not checked on that."
            )

    def _note_change(self, slot: Slot, worker: Worker) -> None:
        # At another precision, a value that was left alone may not compare equal.
        if not worker.build.options.real_sizes:
            self._unchecked[slot.name] = None

    @cached_property
    def _worker(self) -> Worker:
        if not has_gfortran():
            raise CompilerMissingError("gfortran is not on the PATH")
        worker = Worker(self._reference_build())
        weakref.finalize(self, worker.__exit__)
        return worker


def _passed(slot: Slot, case: Case) -> NDArray[Any]:
    """An output or work space starts as zeros, or blanks."""
    shape, kind = slot.shape(case), slot.variable.type
    _check_leading_extents(slot, shape, case)
    if not slot.is_input:
        return _text_bytes(slot, np.full(shape, "")) if kind == "character" else np.zeros(shape)
    try:
        array = np.asarray(case[slot.name])
    except ValueError:
        raise InputError(f"the lists of {slot.name} must all be equally long") from None
    if kind == "complex" and array.size:
        array = array[..., 0] + 1j * array[..., 1]
    if array.shape != shape and (array.size or math.prod(shape)):
        wanted = " by ".join(map(str, shape))
        found = " by ".join(map(str, array.shape))
        raise InputError(f"{slot.name} has {found} values, but its shape calls for {wanted}")
    array = array.reshape(shape)
    if kind in ("integer", "real", "complex") and array.size:
        size = max(np.abs(array.real).max(), np.abs(array.imag).max())
        if size > slot.largest:
            raise InputError(
                f"{slot.name} is too large: this {kind.upper()} holds at most {slot.largest:.10g}"
            )
    return _text_bytes(slot, array) if kind == "character" else array


def _check_leading_extents(slot: Slot, shape: tuple[int, ...], case: Case) -> None:
    """If those differed from the declared ones, A(I,J) would not be a[i - 1][j - 1]."""
    declared = slot.member.extents() if len(shape) > 1 and slot.member.role is Role.ARGUMENT else []
    for axis, extent in enumerate(declared[:-1] if len(declared) == len(shape) else ()):
        try:
            wanted = evaluate(str(extent), case.__getitem__)
        except ValueError:
            continue
        if wanted != shape[axis] and all(shape):
            cause = (
                f"dimension {axis + 1} of {slot.name} is declared as {extent}, which is {wanted}"
            )
            raise slot.description.error(
                slot.keys, f"{cause}, but its shape has {shape[axis]} there"
            )


def _text_bytes(slot: Slot, texts: NDArray[Any]) -> NDArray[np.int8]:
    try:
        encoded = [str(text).encode("latin-1") for text in texts.ravel(order="F")]
    except UnicodeError:
        raise InputError(f"{slot.name} has a character that a CHARACTER cannot hold") from None
    longest = max(map(len, encoded), default=0)
    length = slot.member.length() or max(longest, 1 if slot.is_input else LONGEST_TEXT)
    if longest > length:
        raise InputError(f"{slot.name} has room for {length} characters, but was given {longest}")
    content = b"".join(text.ljust(length) for text in encoded)
    return np.frombuffer(content, np.int8).reshape((length, *texts.shape), order="F")


def _read(slot: Slot, array: NDArray[Any]) -> Any:
    kind = slot.variable.type
    if kind == "character":
        rows = np.moveaxis(array, 0, -1).reshape(-1, len(array))
        texts = [row.tobytes().decode("latin-1").rstrip(" \0") for row in rows]
        return np.array(texts, dtype=object).reshape(array.shape[1:]).tolist()
    if kind in ("integer", "logical"):
        return (array if kind == "integer" else array != 0).tolist()
    with np.errstate(over="ignore", invalid="ignore"):
        numbers = (np.stack([array.real, array.imag], -1) if kind == "complex" else array).astype(
            float
        )
    if not np.isfinite(numbers).all():
        raise FortranAbortedError(f"it left a NaN or an infinity in {slot.name.upper()}")
    return numbers.tolist()
