"""Shares the time among the routes, so that a wrong estimate costs little. Every route gives the same answer.

The favourite is the route that is expected to finish first. Before it has the time to itself, the outsiders take
turns that double in length. A favourite that overruns its prediction is expected to need ever more, and so it loses
its place. If it cannot stop without losing its work, the others take their turns in its pauses.
"""

from collections.abc import Callable
from math import inf
from time import monotonic
from typing import Any

from barvinok.model.options import RunOptions
from barvinok.model.question import Question
from barvinok.routes.entrant import Entrant
from barvinok.routes.route import Route, Stage
from cones.errors import LimitError, MemoryLimitError
from cones.pauses import Answered, pausing

# The outsiders together get this part of the favourite's time. It is what a run loses if the favourite is right.
OUTSIDERS_PART = 0.04
# A trial route's estimate has been seen to be this many times too high.
WORST_ERROR = 100
# A preparation only leads to further work. So a route that may be faster than it gets this larger part of its time.
HOPEFUL_PART = 0.25
# The seconds of the first turn, which nobody notices.
FIRST_TURN = 0.02
# Unless it is overtaken, a favourite's own turn has at least this many seconds. Setting up a listing has taken 0.3.
FAVOURITE_TURN = 0.5
# A long run is announced when the turns have grown to this many seconds, so that an easy input gets no false alarm.
ANNOUNCING_TURN = 0.15
# An estimate may take a part of its rival's time, which can be years. So at first it is told of a rival of at most
# this many seconds, and later of the one whose outsiders would get the present turn.
FIRST_HORIZON = 2.0
# A preparation that is cut short starts again, with this many times as long. It loses at most half of its last try.
RETRY_FACTOR = 3
# Work that has taken fewer seconds is not interrupted. Asking the other routes would be a large part of it.
QUIET_SECONDS = 0.1
# The same for a survey of the cones, whose time so far includes the imports.
QUIET_SURVEY = 0.25
# A favourite that runs late is challenged whenever its expected time has grown by this factor.
CHALLENGE_FACTOR = 1.5
# Each survey of the vertex cones takes this many times as long as all those before it.
NEXT_SURVEY_FACTOR = 3
# A forced route is asked for its estimate after this many seconds. That takes some tenths of a second.
FORCED_SECONDS = 3.0
# If a route has lacked memory and the next best needs more than a month, the user would rather hear of the memory.
UNREASONABLE_SECONDS = 30 * 86400


class Race:
    def __init__(self, question: Question, options: RunOptions, routes: list[Route]) -> None:
        self._question, self._options = question, options
        self.entrants = [Entrant(route, question) for route in routes]
        self._began = monotonic()
        self._lack_of_memory: MemoryLimitError | None = None

    def ready(self, stage: Stage) -> list[Entrant]:
        return [entrant for entrant in self.entrants if entrant.is_ready(stage)]

    def contest(self, stage: Stage, rival: float) -> Any | None:
        """The answer by a route that can start at this stage, or None if a preparation of `rival` seconds should."""
        try:
            return self._contest(stage, rival, is_preparing=rival < inf)
        except Answered as answered:
            return answered.args[0]

    def prepare(self, stage: Stage, seconds: float, step: Callable[[float], object]) -> Any | None:
        """None once the step is done, or the answer if a route is faster. The step takes a time limit."""
        while (found := self.contest(stage, seconds)) is None:
            seconds = self._time_limit(stage, seconds)
            try:
                step(seconds)
            except TimeoutError:
                continue
            break
        return found

    def finish(self) -> Any:
        """The answer, when no preparation is left."""
        if len(self.entrants) > 1 or self._lack_of_memory:
            if (found := self.contest(Stage.FORM, inf)) is not None:
                return found
            if self._lack_of_memory:
                raise self._lack_of_memory
        return self._run_alone(self.entrants[0])

    def ask(self, entrant: Entrant, stage: Stage, rival: float) -> None:
        """Renews an estimate. A route that lacks the memory leaves the race."""
        try:
            # It may have left during a pause in another route's estimate.
            if entrant in self.entrants:
                entrant.ask(stage, rival)
        except MemoryLimitError as error:
            self._drop(entrant, error)

    def _contest(
        self, stage: Stage, rival: float, *, is_preparing: bool, paused: Entrant | None = None
    ) -> Any | None:
        turn = FIRST_TURN
        while True:
            horizon = max(FIRST_HORIZON, turn / OUTSIDERS_PART) if len(self.entrants) > 1 else inf
            field = self._field(stage, rival, horizon, paused)
            favourite = field.pop(0) if field and field[0].remaining <= rival else None
            pace = favourite.remaining if favourite else rival
            if pace == inf:
                return None
            is_brief = favourite is not None and self._is_brief(favourite)
            # The passes of a long run cannot be stopped, and a checkpoint should hold only the winner's.
            is_shared = not is_brief and not self._options.is_long_run
            shares = self._shares(field, pace, is_preparing and not favourite) if is_shared else {}
            # Rounds without an outsider take no time, but give the estimates a wider horizon.
            is_last = is_brief or horizon == inf or turn >= max([OUTSIDERS_PART * pace, *shares.values()])
            if favourite and (is_last or turn >= ANNOUNCING_TURN):
                if rival == inf:
                    self._require_reasonable(favourite)
                self._announce(favourite)
            turns = [(entrant, min(turn, share - entrant.spent)) for entrant, share in shares.items()]
            if favourite and favourite.is_trial:
                second = min(rival, field[0].remaining if field else inf)
                longest = _long_turn(favourite, second, is_alone=horizon == inf)
                turns.append((favourite, longest if is_last else turn))
            for entrant, seconds in turns:
                if (
                    seconds >= entrant.shortest_turn
                    and (found := self._attempt(entrant, seconds)) is not None
                ):
                    return found
            if not is_last:
                turn *= 2
            elif not favourite:
                return None
            elif not favourite.is_trial and (found := self._run(favourite, stage, paused)) is not None:
                return found

    def _field(self, stage: Stage, rival: float, horizon: float, paused: Entrant | None) -> list[Entrant]:
        """The routes that have a prediction, with the most promising one first."""
        ready = [entrant for entrant in self.ready(stage) if entrant is not paused]
        for entrant in ready:
            # A trial route that is known to beat a preparation starts before the others spend time on estimates.
            if (
                entrant.is_trial
                and entrant.spent <= entrant.promised < inf
                and entrant.remaining <= rival < inf
            ):
                return [entrant]
        for entrant in ready:
            others = (max(other.estimate, other.remaining) for other in ready if other is not entrant)
            with pausing(None if paused else self._during_estimate(entrant, stage)):
                self.ask(entrant, stage, min(rival, horizon, *others))
            if self._is_brief(entrant) and entrant.estimate <= rival:
                return [entrant]
        field = [entrant for entrant in ready if entrant in self.entrants and entrant.remaining < inf]
        return sorted(field, key=lambda entrant: entrant.remaining)

    def _is_brief(self, entrant: Entrant) -> bool:
        """Whether the route starts without a look at the others."""
        return not entrant.is_trial and entrant.estimate <= self._options.patience

    @staticmethod
    def _shares(field: list[Entrant], pace: float, is_preparing: bool) -> dict[Entrant, float]:
        """The seconds in all that each outsider may have, beside work that takes `pace` seconds."""
        outsiders = [entrant for entrant in field if entrant.shortest_turn <= HOPEFUL_PART * pace]
        shares = {entrant: OUTSIDERS_PART * pace / len(outsiders) for entrant in outsiders}
        for entrant in outsiders:
            if is_preparing and entrant.is_trial and entrant.remaining <= WORST_ERROR * pace:
                shares[entrant] = HOPEFUL_PART * pace
        return shares

    def _time_limit(self, stage: Stage, seconds: float) -> float:
        """How long a preparation may run that was expected to take these seconds, before some route is due."""
        limits = (
            max(RETRY_FACTOR * seconds, entrant.remaining / WORST_ERROR)
            if entrant.is_trial
            else entrant.remaining
            for entrant in self.ready(stage)
        )
        return min(limits, default=inf)

    def _during_estimate(self, entrant: Entrant, stage: Stage) -> Callable[[], None]:
        """A survey of the cones is a preparation too. Its time is judged by what has been needed so far."""
        began, before = monotonic(), self._seconds_of_preparation()

        def challenge() -> None:
            nonlocal began
            surveyed = monotonic() - began
            if (rival := before + NEXT_SURVEY_FACTOR * surveyed) > max(QUIET_SURVEY, self._options.patience):
                self._challenge(stage, rival, entrant, is_preparing=True)
                began = monotonic() - surveyed

        return challenge

    def _seconds_of_preparation(self) -> float:
        return max(0.0, monotonic() - self._began - sum(entrant.spent for entrant in self.entrants))

    def _challenge(self, stage: Stage, rival: float, paused: Entrant, *, is_preparing: bool) -> None:
        if (found := self._contest(stage, rival, is_preparing=is_preparing, paused=paused)) is not None:
            raise Answered(found)

    def _attempt(self, entrant: Entrant, seconds: float) -> Any | None:
        try:
            return entrant.attempt(seconds)
        except LimitError as error:
            # Which routes get a turn depends on the clock, so one route's limit must not end the race.
            self._drop(entrant, error)
            return None

    def _run(self, favourite: Entrant, stage: Stage, paused: Entrant | None) -> Any | None:
        """Runs a route to its end, with the others in its pauses if it is late. It is None if memory runs out."""
        began, due = monotonic(), max(QUIET_SECONDS, CHALLENGE_FACTOR * favourite.remaining)

        def challenge() -> None:
            nonlocal began, due
            favourite.spent += monotonic() - began
            if favourite.remaining >= max(due, self._options.patience):
                due = CHALLENGE_FACTOR * favourite.remaining
                self._challenge(stage, favourite.remaining, favourite, is_preparing=False)
            began = monotonic()

        try:
            with pausing(None if paused else challenge):
                return favourite.route.run(self._question)
        except MemoryLimitError as error:
            self._drop(favourite, error)
            return None

    def _run_alone(self, entrant: Entrant) -> Any:
        """The estimate serves only the announcement, so it waits if it would slow a short run down."""
        if self._options.announce is None:
            return entrant.route.run(self._question)
        due = monotonic() + FORCED_SECONDS

        def announce() -> None:
            nonlocal due
            if monotonic() >= due:
                due = inf
                entrant.ask(Stage.FORM, inf)
                self._announce(entrant)

        # A trial route makes its estimate anyway, and the passes of a long run have no pauses.
        if entrant.is_trial or self._options.is_long_run:
            due = -inf
            announce()
        with pausing(announce):
            return entrant.route.run(self._question)

    def _require_reasonable(self, favourite: Entrant) -> None:
        if self._lack_of_memory and favourite.predicted > UNREASONABLE_SECONDS:
            raise self._lack_of_memory

    def _announce(self, favourite: Entrant) -> None:
        if self._options.announce:
            self._options.announce(f"the route '{favourite.route.name}'", favourite.predicted)

    def _drop(self, entrant: Entrant, error: LimitError) -> None:
        self.entrants.remove(entrant)
        entrant.estimate = entrant.predicted = inf
        if isinstance(error, MemoryLimitError):
            self._lack_of_memory = error
        if not self.entrants:
            raise error


def _long_turn(favourite: Entrant, second: float, *, is_alone: bool) -> float:
    """A trial route's turn as the favourite. It ends when the second best would take its place."""
    if second == inf and is_alone:
        return inf
    # Three times the promise covers the usual error. Later turns double what has been spent.
    usual = max(3 * favourite.promised, favourite.spent, FAVOURITE_TURN)
    # Two late routes would otherwise overtake each other in ever shorter turns.
    return max(min(usual, favourite.seconds_until(second)), favourite.spent / 4, favourite.shortest_turn)
