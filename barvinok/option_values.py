"""The public list of the values that each option takes."""


def choices(option: str, result: str | None = None) -> tuple[str, ...]:
    """The values that an option takes.

    >>> choices("route", "volume")
    ('auto', 'blocks', 'dual', 'triangulate', 'fourier', 'dynamic')

    Args:
        option: `"route"`, `"vertices"`, `"backend"`, `"format"` for reading, or `"output"` for writing.
        result: `"count"`, `"series"` or `"volume"`, to list only the routes that give that result.
    """
    if option in ("format", "output"):
        from barvinok import formats

        return formats.FORMAT_NAMES if option == "format" else formats.WRITABLE_FORMAT_NAMES
    from barvinok.model.options import BACKENDS, VERTEX_SOURCES, require_choice

    require_choice("the option", option, ("route", "vertices", "backend", "format", "output"))
    if option != "route":
        return VERTEX_SOURCES if option == "vertices" else BACKENDS
    from barvinok.routes.planner import route_names

    return route_names(result)
