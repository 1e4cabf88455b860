"""What one would write first: centred differences on a uniform grid, under SciPy's BDF with the
exact sparse Jacobian. `baseline.py NAME CELLS` prints the parts of a summary that apply. A front
takes minutes to cross the grid, so those runs end at a time limit, with the error made so far."""
import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import BDF, solve_ivp
from scipy.sparse import csc_matrix, diags

Array = NDArray[np.float64]
EPS = 1e-4
MOST_SECONDS = 10


def heat(cells: int) -> dict[str, Any]:
    """u_t = u_xx + u^2 until max u = 1e10, where T - t is about 1/u."""
    x = np.linspace(0, 1, cells + 1)[1:-1]
    second = cells**2 * diags([1, -2, 1], [-1, 0, 1], shape=(cells - 1, cells - 1), format="csc")

    def too_high(_: float, u: Array) -> float:
        return float(u.max() - 1e10)

    setattr(too_high, "terminal", True)
    run = solve_ivp(lambda _, u: second @ u + u * u, (0, 1), 20 * np.sin(np.pi * x), "BDF",
                    t_eval=[], jac=lambda _, u: second + diags(2 * u), events=too_high,
                    rtol=1e-10, atol=1e-10)
    return {"singularity": {"time": run.t_events[0][0] + 1e-10}}


def front(x: Array, t: float) -> Array:
    return 0.5 - 0.5 * np.tanh((x - 0.5 * t - 0.25) / (4 * EPS))


def three_waves(x: Array, t: float) -> Array:
    powers = -np.array([(x - 0.5 + 4.95 * t) / 20, (x - 0.5 + 0.75 * t) / 4, (x - 0.375) / 2]) / EPS
    weights = np.exp(powers - powers.max(axis=0))
    return np.array([0.1, 0.5, 1.0]) @ weights / weights.sum(axis=0)


def burgers(exact: Callable[[Array, float], Array], cells: int) -> dict[str, Any]:
    """u_t + (u^2/2)_x = eps u_xx until t = 1, or for MOST_SECONDS of CPU time."""
    x = np.linspace(0, 1, cells + 1)
    diffusion, advection = EPS * cells**2, cells / 2

    def rates(t: float, inner: Array) -> Array:
        left, right = exact(x[[0, -1]], t)
        u = np.concatenate([[left], inner, [right]])
        return diffusion * np.diff(u, 2) - advection * (u[2:] ** 2 - u[:-2] ** 2) / 2

    def jacobian(_: float, u: Array) -> csc_matrix:
        return diags([diffusion + advection * u[:-1], np.full(len(u), -2 * diffusion),
                      diffusion - advection * u[1:]], [-1, 0, 1], format="csc")

    run = BDF(rates, 0, exact(x[1:-1], 0), 1, jac=jacobian, rtol=1e-6, atol=1e-6)
    while run.status == "running" and time.process_time() < MOST_SECONDS:
        if complaint := run.step():
            sys.exit(complaint)
    summary = {"fields": {"u": {"error": np.abs(run.y - exact(x[1:-1], run.t)).max()}}}
    return summary if run.status == "finished" else {**summary, "cut_off_at": run.t}


def main() -> None:
    name, cells = sys.argv[1], int(sys.argv[2])
    waves = {"front": front, "three_waves": three_waves}
    print(json.dumps(heat(cells) if name == "heat" else burgers(waves[name], cells)))


if __name__ == "__main__":
    main()
