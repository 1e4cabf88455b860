"""Continuous Galerkin elements of high degree on static meshes, under SciPy's Radau method.

A singularity is followed in stages. Each has a mesh whose cells double in width away from the
peak, and ends when a gauge of the singularity has grown by a fixed factor.
"""
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy.integrate import solve_ivp
from scipy.sparse import csr_array

Array = np.ndarray
# From the space and each field's nodal values to their rates. A column is a state, and may be
# complex: the Jacobian is taken by a complex step.
Rates = Callable[..., Sequence[Array]]


class Space:
    """Piecewise polynomials. `x` holds the nodes, and `q` the points of quadrature."""

    def __init__(self, edges: Sequence[float], degree: int):
        self.edges, self.degree = np.asarray(edges, float), degree
        inner = legendre.Legendre.basis(degree).deriv().roots()
        lobatto = np.concatenate([[-1], inner, [1]])
        self.to_series = np.linalg.inv(legendre.legvander(lobatto, degree))
        gauss, weights = legendre.leggauss(3 * degree // 2 + 1)
        left, half = self.edges[:-1, None], np.diff(self.edges)[:, None] / 2
        self.x = np.append((left + half * (1 + lobatto[:-1])).ravel(), self.edges[-1])
        self.q = (left + half * (1 + gauss)).reshape(-1, 1)
        self.weights = (half * weights).reshape(-1, 1)
        cells = np.repeat(np.arange(len(half)), len(gauss))
        self.value, self.slope = (csr_array(self.basis(cells, np.tile(gauss, len(half)), order))
                                  for order in (0, 1))
        self.tests = [csr_array(matrix.T * self.weights.T) for matrix in (self.value, self.slope)]
        self.inverses: dict[tuple[float, str], Array] = {}

    def basis(self, cells: Array, local: Array, order: int) -> Array:
        series = legendre.legder(self.to_series, order)
        block = legendre.legvander(local, self.degree - order) @ series
        block *= (2 / np.diff(self.edges)[cells, None]) ** order
        matrix = np.zeros((len(cells), len(self.x)))
        columns = cells[:, None] * self.degree + np.arange(self.degree + 1)
        np.put_along_axis(matrix, columns, block, axis=1)
        return matrix

    def at(self, points: Sequence[float] | Array, order: int = 0) -> Array:
        """The matrix from nodal values to a derivative at those points."""
        cells = np.searchsorted(self.edges[1:-1], points)
        local = 2 * (points - self.edges[cells]) / np.diff(self.edges)[cells] - 1
        return self.basis(cells, local, order)

    def solve(self, flux: Array, source: Array | float = 0, held: str = "",
              power: float = 0) -> Array:
        """The v with x^power v = flux_x + source, both given at `q`. It is zero at the ends that
        `held` names ("l", "r"); no flux crosses the others."""
        if (power, held) not in self.inverses:
            mass = self.tests[0] @ (self.q**power * self.value.toarray())
            free = slice(int("l" in held), len(self.x) - ("r" in held))
            scale = np.outer(*[np.diag(mass)[free] ** -0.5] * 2)
            inverse = np.zeros_like(mass)
            inverse[free, free] = scale * np.linalg.inv(scale * mass[free, free])
            self.inverses[power, held] = inverse
        load = self.tests[0] @ (source + 0 * flux) - self.tests[1] @ flux
        return self.inverses[power, held] @ load

    def peak(self, u: Array) -> tuple[float, float]:
        """The place and the value of the maximum."""
        top = int(np.argmax(u))
        place = self.x[top]
        if 0 < top < len(u) - 1:
            for _ in range(6):
                place -= (self.at([place], 1) @ u)[0] / (self.at([place], 2) @ u)[0]
        return place, (self.at([place]) @ u)[0]


def graded(length: float, centre: float, finest: float, widest: float) -> Array:
    """Edges in [0, length], of cells that double in width away from the centre."""
    def side(reach: float) -> list[float]:
        offsets = [0.0]
        while offsets[-1] + 1.5 * (width := min(max(finest, offsets[-1]), widest)) < reach:
            offsets.append(offsets[-1] + width)
        return [*offsets[1:], reach] if reach > 0 else []
    return centre + np.array([*(-d for d in side(centre)[::-1]), 0, *side(length - centre)])


@dataclass
class State:
    space: Space
    t: float
    fields: Array  # a row for each field
    rates: Array
    stages: Sequence[tuple[float, float]] = ()  # the time and the gauge at the end of each


def advance(space: Space, rates: Rates, fields: Array, span: float,
            until: Callable[[Array], float] | None = None, tol: float = 1e-8) -> State:
    """Integrates over the span, or until that function of the fields passes through zero.
    Radau's error estimate is of order 3 and its result of order 5, so errors are far below tol."""
    fields = np.asarray(fields)

    def columns(y: Array) -> Array:
        """In units of the span, since SciPy locates an event to an absolute tolerance."""
        return span * np.concatenate(rates(space, *y.reshape(*fields.shape, -1)))

    def jacobian(_: float, y: Array) -> Array:
        return columns(y[:, None] + 1e-30j * np.eye(len(y))).imag / 1e-30

    def event(_: float, y: Array) -> float:
        return until(y.reshape(fields.shape)) if until else 1

    def solve(start: float, end: float, y: Array, **options):
        with np.errstate(all="ignore"):  # in trial steps that are then rejected
            done = solve_ivp(lambda _, y: columns(y)[:, 0], (start, end), y, "Radau", jac=jacobian,
                             rtol=tol, atol=tol / 100, **options)
        if not done.success:
            raise RuntimeError(done.message)
        return done

    event.terminal = True  # type: ignore[attr-defined]
    done = solve(0, 1, fields.ravel(), events=event, first_step=1e-9)
    if done.status == 1:  # The state at an event is interpolated, to lower order: step there.
        done = solve(*done.t[-2:], done.y[:, -2], first_step=done.t[-1] - done.t[-2])
    y = done.y[:, -1]
    return State(space, span * done.t[-1], y.reshape(fields.shape),
                 columns(y).reshape(fields.shape) / span)


def follow(rates: Rates, data: Callable[[Array], Sequence[Array]], *, degree: int, length: float,
           gauge: Callable[[Space, Array], Array], height: float, growth: float = 10,
           centre: float | None = 0, cells: int = 4, finest: float = 0.2,
           tol: float = 1e-8) -> State:
    """Solves on [0, length] until the gauge, a function of the fields at the nodes, has reached
    that height. The mesh is graded about `centre`, or about the gauge's peak if that is None. Its
    finest cell is the given share of the distance in which the gauge halves."""
    space = Space(np.linspace(0, length, cells + 1), degree)
    state, t = None, 0.0
    fields = np.array(data(space.x))
    goal, stages = 0.0, []
    while goal < height:
        profile = gauge(space, fields)
        top = max(profile)
        place = space.x[np.argmax(profile)] if centre is None else centre
        width = min(abs(space.x - place)[profile < top / 2], default=length)
        finer = Space(graded(length, place, finest * width, length / cells), degree)
        fields = fields @ space.at(finer.x).T if state else np.array(data(finer.x))
        space, goal = finer, top * growth if 1.5 * top * growth < height else height
        span = 1000 * (state.t if state else 1)
        state = advance(space, rates, fields, span, lambda y: max(gauge(space, y)) - goal, tol)
        if state.t == span:
            raise RuntimeError("the gauge has stopped growing")
        fields, t = state.fields, t + state.t
        stages.append((t, max(gauge(space, fields))))
    assert state
    return State(space, t, fields, state.rates, stages)
