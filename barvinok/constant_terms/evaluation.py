"""MacMahon's operators on an Elliott-rational function, by the backend that the user or the planner chooses."""

from barvinok.constant_terms import convergence
from barvinok.constant_terms.euclid.budget import Budget
from barvinok.constant_terms.planner import Planner
from barvinok.constant_terms.statement import Statement
from barvinok.constant_terms.ways import Way, Ways
from barvinok.model.options import RunOptions
from cones.errors import LimitError
from ehrhart.algebra.laurent import Quotient


def quotients_of(statement: Statement, options: RunOptions) -> list[Quotient]:
    """The result, as a sum."""
    return Evaluation(statement, options).quotients()


class Evaluation:
    """One computation of the result. A `way` that is given raises `LimitError` after so many `seconds` of work."""

    def __init__(
        self, statement: Statement, options: RunOptions, way: Way | None = None, seconds: float | None = None
    ) -> None:
        self._statement, self._options, self._budget = statement, options, Budget(seconds)
        is_forced = options.is_backend_forced or options.backend != "geometric"
        # An estimate is one of the kernel's passes, and so is a checkpoint that holds some work already.
        is_committed = options.forecast is not None or options.settings.part_of_cones_left() < 1
        self._way: Way | None = way or (options.backend if is_forced or is_committed else None)
        self.planner = Planner(statement, options)
        self.ways: Ways | None = None

    @property
    def way(self) -> str:
        """The one that has given the result."""
        return self.planner.winner or self._way or "geometric"

    @property
    def poles_tested(self) -> bool:
        return self.ways is not None and self.ways.poles_tested

    def quotients(self) -> list[Quotient]:
        if self._way:
            return self._expanded()
        if (found := self.planner.offered(self.planner.offers.seconds_to_expand)) is not None:
            return found
        try:
            return self._expanded()
        except LimitError as error:
            return self.planner.instead_of_expanding(error)

    def _expanded(self) -> list[Quotient]:
        statement = self._statement
        suspects = (convergence.suspect_factor(statement, term) for term in statement.terms)
        if (suspect := next(filter(None, suspects), None)) is None:
            return self._keeping(statement.kept)
        if convergence.surely_diverges(statement):
            raise convergence.divergence(statement, suspect)
        # The endless sum may yet cancel, or be empty. Keep the variables of Omega>=, and look at the result.
        wider = sorted(statement.kept + statement.nonnegative)
        value = convergence.at_one(self._keeping(wider), len(wider), [wider.index(i) for i in statement.kept])
        if value is None:
            raise convergence.divergence(statement, suspect)
        return [value]

    def _keeping(self, kept: list[int]) -> list[Quotient]:
        settings = self._options.settings
        ways = self.ways = Ways(self._statement, kept, settings)
        if self._way:
            return ways.quotients(self._way, self._budget, settings.report)
        if not self._options.is_long_run:
            return self.planner.raced(ways, takes_offers=kept == self._statement.kept)
        # The passes of a long run cannot be stopped, so there is no race once they have begun.
        found = self.planner.opening(ways)
        return ways.quotients("geometric", self._budget, settings.report) if found is None else found
