"""The name and the number of arguments of a predicate."""

import re
from typing import NamedTuple

from dap_asp.language.syntax.tokens import NAME

_WRITTEN = re.compile(rf"\s*(-?{NAME})\s*/\s*([0-9]{{1,9}})\s*")


class Signature(NamedTuple):
    name: str  # It begins with a minus for classical negation.
    arity: int

    @staticmethod
    def parse(text: str) -> "Signature | None":
        """Reads a text such as `edge/2`."""
        found = _WRITTEN.fullmatch(text)
        return Signature(found[1], int(found[2])) if found else None

    @property
    def is_negative(self) -> bool:
        return self.name.startswith("-")

    @property
    def opposite(self) -> "Signature":
        """Returns its classical negation."""
        return Signature(self.name[1:] if self.is_negative else f"-{self.name}", self.arity)

    def is_named_by(self, text: str) -> bool:
        """Users name a predicate with or without its arity."""
        return text.replace(" ", "") in (self.name, str(self))

    def __str__(self) -> str:
        return f"{self.name}/{self.arity}"


NO_PREDICATE = Signature("", 0)
