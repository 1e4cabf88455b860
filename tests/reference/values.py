"""How a script states the values that the tests take from it."""
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal

Computation = Callable[[int], Sequence[float]]


@dataclass
class Reference:
    compute: Computation
    resolutions: tuple[int, int]
    stated: dict[str, str]


def states(resolutions: tuple[int, int], **stated: str) -> Callable[[Computation], Reference]:
    """Marks a function of a resolution, which returns the named values in order. At both
    resolutions each must come within one unit of the last digit that is stated."""
    return lambda compute: Reference(compute, resolutions, stated)


def last_unit(number: str) -> float:
    return 10.0 ** int(Decimal(number).as_tuple().exponent)
