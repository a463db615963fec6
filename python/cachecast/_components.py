"""Policies, admission rules and prefetchers that are written in Python."""

from __future__ import annotations

import abc
import inspect
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import ClassVar, TypeVar, cast

from . import _core
from ._core import Access, UsageError
from ._flags import flag_name, spec_of
from ._trace import Trace


@dataclass(frozen=True)
class Context:
    """What a component is built from."""

    trace: Trace
    capacity: int
    """In the unit of `Access.size`: bytes, or slots if `in_objects`."""
    in_objects: bool
    training: range
    """The requests that it may learn from."""


class Component(abc.ABC):
    """Each cache gets an instance. The keyword arguments of `__init__` are its parameters."""

    name: ClassVar[str]
    """By default the class's, so that LazyLru is "lazy-lru"."""
    learns: ClassVar[bool] = False
    """Whether a run sets 70% of the requests aside for training, unless `train` says otherwise."""
    offline: ClassVar[bool] = False
    """Whether it reads the future."""
    _kind: ClassVar[str]

    def __init__(self, context: Context) -> None:
        self.context = context

    @classmethod
    def spec(cls, **parameters: object) -> str:
        """Stands for the class with these parameters, wherever a component is named."""
        return spec_of(_name_of(register(cls)), parameters)


class Policy(Component):
    """Ranks the cached objects. It may also define `admit`, `on_request` and `report`."""

    _kind = "policy"

    @abc.abstractmethod
    def on_store(self, access: Access) -> None:
        """The object is now cached."""

    @abc.abstractmethod
    def on_hit(self, access: Access) -> None:
        """The cached object was requested."""

    @abc.abstractmethod
    def on_remove(self, object: int) -> None:
        """It is leaving, as a victim or for any other reason."""

    @abc.abstractmethod
    def victim(self) -> int:
        """Which cached object to evict."""


class Admission(Component):
    """Decides which misses are stored. It may also define `on_request` and `forget`."""

    _kind = "admission"

    @abc.abstractmethod
    def admits(self, miss: Access, size: int) -> bool:
        """Whether to store the object, which has `size` bytes even in a cache of slots."""


class Prefetcher(Component):
    """Learns from `context.training`, and then hints. It may also define `report`."""

    _kind = "prefetcher"
    learns = True

    @abc.abstractmethod
    def hints(self, request: int) -> Iterable[int]:
        """The objects to fetch after this request, best first. It must not read a later one."""


_Class = TypeVar("_Class", bound=type[Component])
_classes: dict[tuple[str, str], type[Component]] = {}


def _name_of(component: type[Component]) -> str:
    words = re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "-", component.__name__)
    name = str(vars(component).get("name", flag_name(words.lstrip("_")))).lower()
    if not re.fullmatch(r"[a-z0-9][a-z0-9-]*", name):
        raise UsageError(
            f"{component.__name__}: a name has letters, digits and dashes, unlike '{name}'"
        )
    return name


def _defaults_of(component: type[Component]) -> dict[str, object]:
    defaults: dict[str, object] = {}
    for name, parameter in list(inspect.signature(component.__init__).parameters.items())[2:]:
        usual = parameter.default
        if not isinstance(usual, int | float | str) or (isinstance(usual, int) and usual < 0):
            raise UsageError(
                f"{component.__name__}: the parameter {name} needs a default that is a bool, a "
                "float, a text, or a whole number from 0"
            )
        defaults[name] = usual
    return defaults


def register(component: _Class) -> _Class:
    """Makes the class known by its name, in place of any earlier class. It can be a decorator."""
    if not hasattr(component, "_kind"):
        raise UsageError(f"{component!r} must be a subclass of Policy, Admission or Prefetcher")
    if missing := sorted(component.__abstractmethods__):
        raise UsageError(f"{component.__name__} must define {', '.join(missing)}")
    kind, name = component._kind, _name_of(component)
    if _classes.get((kind, name)) is not component:
        defaults = {flag_name(key).lower(): usual for key, usual in _defaults_of(component).items()}
        summary = (component.__doc__ or "Written in Python.").strip().splitlines()[0]
        _core.register_component(kind, name, summary, defaults, component.learns, component.offline)
        _classes[kind, name] = component
    return component


def with_names(value: object) -> object:
    """`value`, with the names of classes in place of them."""
    if isinstance(value, type):
        return register(cast(type[Component], value)).spec()
    if isinstance(value, Component):
        raise UsageError(f"give the class {type(value).__name__}, or its spec(), not an instance")
    if isinstance(value, Mapping):
        return {key: with_names(item) for key, item in value.items()}
    if not isinstance(value, list):
        return value
    classes = {item for item in value if isinstance(item, type)}
    if len({with_names(item) for item in classes}) < len(classes):
        raise UsageError("two classes have the same name; give one of them another `name`")
    return [with_names(item) for item in value]


def _make_instance(
    kind: str,
    name: str,
    values: dict[str, str],
    trace: _core.Trace,
    capacity: int,
    in_objects: bool,
    begin: int,
    end: int,
) -> Component:
    component = _classes[kind, name]
    parameters: dict[str, object] = {}
    for keyword, usual in _defaults_of(component).items():
        text = values[flag_name(keyword).lower()]
        parameters[keyword] = text == "on" if isinstance(usual, bool) else type(usual)(text)  # type: ignore[call-arg]
    return component(Context(Trace(trace), capacity, in_objects, range(begin, end)), **parameters)


_core.set_instance_maker(_make_instance)
