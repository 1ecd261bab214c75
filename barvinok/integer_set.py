"""The public `IntegerSet`."""

from barvinok.model.sets import PresburgerSet


class IntegerSet(PresburgerSet):
    """A set of integer points that need not be convex."""

    @classmethod
    def _of(cls, plain: PresburgerSet) -> "IntegerSet":
        return cls(plain.parameters, plain.parts)
