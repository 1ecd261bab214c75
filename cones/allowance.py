"""A limit on work that is counted and not timed, so that an input is refused on every machine or on none."""

from abc import ABC, abstractmethod
from math import inf


class Allowance(ABC):
    """Work is paid for before it is done, so that a refusal is quick. Each subclass has its unit and its refusal."""

    def __init__(self, units: float = inf) -> None:
        self.spent, self._most = 0, units

    @abstractmethod
    def refusal(self) -> Exception: ...

    def allow(self, units: float) -> None:
        """So much more from now on, whatever was left."""
        self._most = self.spent + units

    def expect(self, units: int) -> None:
        """Refuses to go on unless there is room for so much more."""
        if self.spent + units > self._most:
            raise self.refusal()

    def spend(self, units: int) -> None:
        if (spent := self.spent + units) > self._most:
            raise self.refusal()
        self.spent = spent
