"""A formula in which constraints can be broken at a price, so that the prover's encoders serve wishes too."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from solver.cpsat import TRUE, Formula


class SoftFormula(Formula):
    """A `Formula` whose constraints may be `counted` or `breakable` for a while."""

    def __init__(self) -> None:
        self._slacks: list[int] | None = None
        self._once = False
        self._unless: int | None = None
        super().__init__()

    def most(self, variable: int) -> int:
        return self._most[variable]

    @contextmanager
    def counted(self, once: bool = False) -> Iterator[list[int]]:
        """Give each `at_most` and `at_least` a variable for how far it is missed, or with `once` whether."""
        self._slacks, self._once = [], once
        yield self._slacks
        self._slacks = None

    @contextmanager
    def breakable(self) -> Iterator[list[int]]:
        """Let all constraints hold only where one new variable is false."""
        self._unless = self.new()
        yield [self._unless]
        self._unless = None

    def at_most(self, most: int, variables: Sequence[int]) -> None:
        if self._slacks is None or len(variables) <= most:
            super().at_most(most, variables)
            return
        self._slacks.append(slack := self.new(most=len(variables) - most))
        self.bound({**Counter(variables), slack: -1}, most=most)

    def at_least(self, least: int, variables: Sequence[int], provided: int = TRUE) -> None:
        if self._slacks is None:
            super().at_least(least, variables, provided)
            return
        self._slacks.append(slack := self.new(most=1 if self._once else least))
        terms = Counter(variables)
        terms.update({slack: least if self._once else 1, provided: -least})
        self.bound(terms, least=0)

    def either(self, variables: Iterable[int]) -> int:
        """Its variable is shared with other constraints, so it is defined without any condition."""
        unless, self._unless = self._unless, None
        union = super().either(variables)
        self._unless = unless
        return union

    def _add(self, kind: str, body: str, condition: str = "") -> None:
        if self._unless is not None:
            condition += f"enforcement_literal:[{~self._unless}] "
        super()._add(kind, body, condition)
