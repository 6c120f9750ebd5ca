"""Copy a function with all that it calls, changing what the copies see.

A user's helpers are compiled from such copies. The originals may carry machine code from before an edit, from numba's
own cache or with options of their own, and none of that can reach a copy.
"""

from collections.abc import Callable, Collection
from types import CellType, FunctionType, ModuleType
from typing import Any

from sweep.compile.bytecode import cells_of, globals_of
from sweep.model.origin import Origin, origin_of


class Rebuilder:
    """A subclass says in `replace` what stands for a value, and calls `copy` for the functions that it follows.

    attributes: the names that the functions may look up on a module.
    """

    def __init__(self, attributes: Collection[str]) -> None:
        self.attributes = attributes
        self._made: dict[int, tuple[Any, Any]] = {}
        self._unfilled: list[Callable[[], None]] = []

    def replace(self, value: Any) -> Any:
        raise NotImplementedError

    def rebuild(self, value: Any) -> Any:
        result = self._rebuilt(value)
        while self._unfilled:  # filled in afterwards, since functions may call each other
            self._unfilled.pop()()
        return result

    def _rebuilt(self, value: Any) -> Any:
        if id(value) not in self._made:
            if type(value) is tuple:
                new: Any = tuple(map(self._rebuilt, value))
            elif isinstance(value, ModuleType) and origin_of(vars(value)) is not Origin.STANDARD:
                new = self._module(value)
            else:
                new = self.replace(value)
            self._made[id(value)] = value, new
        return self._made[id(value)][1]

    def _module(self, module: ModuleType) -> ModuleType:
        new = ModuleType(module.__name__)
        vars(new).update(vars(module))
        read = [name for name in self.attributes if name in vars(module)]
        self._unfilled.append(lambda: vars(new).update({name: self._rebuilt(vars(module)[name]) for name in read}))
        return new

    def copy(self, function: FunctionType, **further_globals: Any) -> FunctionType:
        """The copy belongs to no module, so that loading its cached machine code imports none."""
        cells = {name: CellType() for name in function.__code__.co_freevars}
        space = {"__builtins__": function.__builtins__, **further_globals}  # type: ignore[attr-defined]
        defaults = function.__defaults__ and tuple(map(self._rebuilt, function.__defaults__))
        new = FunctionType(function.__code__, space, function.__name__, defaults, tuple(cells.values()))
        new.__kwdefaults__ = function.__kwdefaults__

        def fill() -> None:
            space.update({name: self._rebuilt(value) for name, value in globals_of(function).items()})
            for name, value in cells_of(function).items():
                cells[name].cell_contents = self._rebuilt(value)

        self._unfilled.append(fill)
        return new
