"""The numbers of walks by length, by whichever method is predicted to be faster."""

from collections.abc import Callable

from barvinok.constant_terms.walks.factorized import ByFactorization
from barvinok.constant_terms.walks.problem import Walks
from barvinok.constant_terms.walks.stepwise import StepByStep, divides_rows
from barvinok.model.durations import duration
from cones.errors import LimitError
from cones.integers import Number, quotient

# Past these a user would rather be told than wait: walks in the plane reach them at a few thousand terms.
MOST_SECONDS = 1200
MOST_BYTES = 4 << 30
MOST_TERMS = 10**6

Method = StepByStep | ByFactorization


class Counting:
    """Plans the counts for the lengths below `terms`, which is positive. The walks must be `simplified`."""

    def __init__(self, walks: Walks, terms: int) -> None:
        longest = walks.longest()
        self.terms, self.length = terms, terms - 1 if longest is None else min(longest, terms - 1)
        if not divides_rows(walks):
            walks = walks.with_listed_steps(self.length)
        steps, self.scale = walks.steps.cleared()
        self.walks = walks._replace(steps=steps)
        """With integer weights, which are those asked for times the `scale`."""
        self.stepwise = StepByStep(self.walks, self.length)
        methods: list[Method] = [self.stepwise, ByFactorization(self.walks, self.length)]
        self.method = min(methods, key=lambda method: (method.bytes > MOST_BYTES, method.seconds))
        if self.method.seconds > MOST_SECONDS:
            raise LimitError(
                f"{terms} terms are predicted to take {duration(self.method.seconds)}, "
                f"and the limit is {duration(MOST_SECONDS)}; ask for fewer"
            )
        if max(self.method.bytes, self.stepwise.result_bytes) > MOST_BYTES:
            raise LimitError(f"{terms} terms would take more than {MOST_BYTES >> 30} GB; ask for fewer")

    def counts(self, progress: Callable[[float], None] | None = None) -> list[Number]:
        found: list[Number] = []
        divisor = 1
        for count in self.method.counts():
            found.append(quotient(count, divisor))
            divisor *= self.scale
            if progress is not None:
                progress(len(found) / (self.length + 1))
        return found + [0] * (self.terms - len(found))
