"""The refusal that one option settles, with the values that it could have."""

from collections.abc import Mapping

from availkit.errors import InputError


class UndecidedError(InputError):
    """`choices` has each value of the option `setting`, and when it is right, to follow "if"."""

    def __init__(self, message: str, setting: str, choices: Mapping[str, str]) -> None:
        super().__init__(message)
        self.setting, self.choices = setting, choices
