"""Copying, pickling and subclassing for the classes that wrap an object of the library.

A copy is built by the base class's __init__, since a subclass's may take anything. Then it gets the
attributes that are not the base class's own, as any Python object does.
"""

import inspect
import pickle
import warnings
from collections.abc import Callable, Collection
from contextvars import ContextVar
from functools import partial
from types import MemberDescriptorType
from typing import Any, Generic, TypeVar, overload

_on_trial = ContextVar("on_trial", default=False)

Value = TypeVar("Value")


class Attribute(Generic[Value]):
    """As `property`, but an object may have its own under this name: subclasses may be older."""

    def __init__(self, read: Callable[[Any], Value]) -> None:
        self._read, self.__doc__ = read, read.__doc__

    @overload
    def __get__(self, holder: None, kind: type | None = None) -> "Attribute[Value]": ...
    @overload
    def __get__(self, holder: object, kind: type | None = None) -> Value: ...
    def __get__(self, holder: object, kind: type | None = None) -> Any:
        return self if holder is None else self._read(holder)


def rebuild(kind: type, base: Any, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """Stored pickles call this, so its module, name and parameters are fixed."""
    copy = base.__new__(kind)
    base.__init__(copy, *arguments, **options)
    return copy


def reduced(
    original: Any,
    base: type,
    arguments: tuple[Any, ...],
    options: dict[str, Any],
    own: Collection[str],
    *,
    may_construct: bool = False,
) -> tuple[Any, ...]:
    """What __reduce__ returns, where base(*arguments, **options) sets the attributes in `own`.

    Attributes that cannot be pickled, such as a lock, are left out on the base class
    itself. With `may_construct` they are left to a subclass's __init__, if it takes the same call.
    """
    kind: Any = type(original)
    by_base = rebuild, (kind, base, arguments, options)
    by_constructor = partial(kind, **options), arguments
    if _on_trial.get():  # its attributes get a trial of their own, and may lead back here
        return by_base
    constructs = may_construct and _takes(kind, arguments, options)
    if getattr(kind, "__getstate__", None) is not getattr(object, "__getstate__", None):
        restores = hasattr(kind, "__setstate__") or not constructs
        return *(by_base if restores else by_constructor), _without(own, original.__getstate__())
    state = _without(own, (vars(original), _slots_of(original)))
    if kind is base or constructs:
        lost = [name for part in state for name, value in part.items() if not _pickles(value)]
        if lost and _parameters(kind) - _parameters(base):
            warnings.warn(
                f"zernix: {', '.join(lost)} cannot be pickled, so the copy of a {kind.__name__} "
                "gets what __init__ makes from its defaults; define __getstate__ and __setstate__",
                RuntimeWarning,
                stacklevel=2,
            )
        if kind is base or lost:
            return *by_constructor, _plain(_without(lost, state))
    return *by_base, _plain(state)


def state_of(original: Any) -> Any:
    """What Python would store of it."""
    if hasattr(original, "__getstate__"):
        return original.__getstate__()
    return _plain((vars(original), _slots_of(original)))


def shallow_copy(original: Any) -> Any:
    copy = object.__new__(type(original))
    vars(copy).update(vars(original))
    for name, value in _slots_of(original).items():
        setattr(copy, name, value)
    return copy


def _without(names: Collection[str], state: Any) -> Any:
    """A state is a dictionary, a pair of them where there are slots, or else its owner's secret."""
    if type(state) is dict:
        return {name: value for name, value in state.items() if name not in names}
    if type(state) is tuple and len(state) == 2:
        return tuple(_without(names, part) for part in state)
    return state


def _plain(state: tuple[dict[str, Any], dict[str, Any]]) -> Any:
    """The form that Python gives a state, which a subclass's __setstate__ expects."""
    attributes, slots = state
    return (attributes or None, slots) if slots else attributes or None


def _slots_of(original: Any) -> dict[str, Any]:
    return {
        name: getattr(original, name)
        for kind in type(original).__mro__
        if "__slots__" in vars(kind)
        for name, member in vars(kind).items()
        if isinstance(member, MemberDescriptorType) and hasattr(original, name)
    }


def _takes(kind: type, arguments: tuple[Any, ...], options: dict[str, Any]) -> bool:
    try:
        inspect.signature(kind).bind(*arguments, **options)
    except TypeError:
        return False
    return True


def _parameters(kind: type) -> set[str]:
    """The names of the constructor's, but for *args and **kwargs."""
    found = inspect.signature(kind).parameters.values()
    return {one.name for one in found if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)}


def _pickles(value: Any) -> bool:
    token = _on_trial.set(True)
    try:
        pickle.dumps(value, 5, buffer_callback=lambda _: None)  # arrays are not copied
    except Exception:  # a __reduce__ may refuse with anything
        return False
    finally:
        _on_trial.reset(token)
    return True
