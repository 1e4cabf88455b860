"""The scheme of Soheili and Stockie (2008), written out: u_t = u_xx + u^2 on a mesh that obeys
MMPDE6 with M = u and tau = 1e-5. The resolution is the digits of the time steps' tolerance."""
import numpy as np

from .galerkin import advance
from .values import states


def blow_up_time(cells, tol):
    """On the half from the peak at x = 0 to the wall at 1/2. Each cell has its width, and u at
    its left node."""
    def rates(_, width, u):
        right = np.vstack([u[1:], 0 * u[:1]])
        load, slope = (u + right) / 2 * width, (right - u) / width
        growth = (load.mean(axis=0) - load) / 1e-5  # MMPDE6, summed once
        speed = np.cumsum(growth, axis=0) - growth
        span, behind = width + np.vstack([width[:1], width[:-1]]), np.vstack([u[1:2], u[:-1]])
        curvature = 2 * (slope - np.vstack([-slope[:1], slope[:-1]])) / span
        return [growth, speed * (right - behind) / span + curvature + u**2]

    x = np.arcsin(np.linspace(0, 1, cells // 2 + 1)) / np.pi  # equidistributes the data
    state = advance(None, rates, [np.diff(x), 20 * np.cos(np.pi * x[:-1])], 1,
                    lambda y: y[1, 0] - 3e6, tol)
    return state.t + 1 / state.fields[1, 0]


@states((6, 7), on_40_cells="0.0823023", on_80_cells="0.0824094")
def heat(digits):
    return [blow_up_time(cells, 10.0**-digits) for cells in (40, 80)]
