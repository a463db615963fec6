import inspect
import warnings

from . import _core


class CachecastWarning(UserWarning):
    """A doubt that does not stop the work: what the command prints after "warning:"."""

    __module__ = "cachecast"


def warn(message: str) -> None:
    """Attributes the warning to the first caller outside the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, CachecastWarning, stacklevel=level)


_core.route_warnings(warn)
