"""Solutions with a moving edge, and solutions that die out."""
import numpy as np
from scipy.fft import dst, idst
from scipy.integrate import solve_ivp

from .galerkin import Space, advance
from .values import states


@states((60, 90), front="1.26848", height="0.53213")
def porous_medium(degree):
    """The pressure v = u^2 obeys v_t = v v_xx + v_x^2/2, and its front s moves at -v_x/2. This is
    Chebyshev collocation in y = x/s."""
    y = -np.cos(np.pi * np.arange(degree + 1) / degree)
    weights = (-1.0)**np.arange(degree + 1) * np.r_[0.5, np.ones(degree - 1), 0.5]
    d = weights / weights[:, None] / (y[:, None] - y + np.eye(degree + 1))
    d -= np.diag(d.sum(axis=1))

    def rates(_, state):
        v, s = np.r_[0, state[:-1], 0], state[-1]
        v_x = d @ v / s
        speed = -v_x[-1] / 2
        return np.r_[(v * (d @ v_x) / s + v_x**2 / 2 + y * speed * v_x)[1:-1], speed]

    data = (np.sqrt(1 - y**2) / 4 + (1 - y**2) / 2)**2
    end = solve_ivp(rates, (1, 2), np.r_[data[1:-1], 1], "Radau", rtol=1e-8, atol=1e-10).y[:, -1]
    return end[-1], np.sqrt(end[degree // 2 - 1])


@states((200, 400), front="0.935")
def oxygen(cells):
    """Centred differences in x/s. Since u = u_x = 0 and u_xx = 1 at the front, u_t vanishes there
    too, and the front moves at -u_xxx."""
    y, h = np.linspace(0, 1, cells + 1), 1 / cells

    def rates(_, u):
        """The front is where the last node inside has the value (s h)^2/2."""
        s = np.sqrt(2 * u[-1]) / h
        full = np.r_[u[1], u, 0]
        still = np.diff(full, 2) / (s * h)**2 - 1
        stretch = y[:-1] * (full[2:] - full[:-2]) / (2 * h * s)
        return still + stretch * still[-1] / (s * h**2 - stretch[-1])

    u = solve_ivp(rates, (0, 0.1), (1 - y[:-1])**2 / 2, "BDF", rtol=1e-7, atol=1e-13).y[:, -1]
    return [np.sqrt(2 * u[-1]) / h]


@states((10, 14), T="0.17288")
def fast_diffusion(degree):
    """For w = sqrt(u), 2 w w_t = w_xx. It tends to a separable solution, which falls linearly."""
    space = Space([0, 0.02, 0.15, 0.5], degree)

    def rates(s, w):
        curvature = s.solve(s.slope @ w, held="l")
        return [np.vstack([0 * w[:1], curvature[1:] / (2 * w[1:])])]

    state = advance(space, rates, [np.sin(np.pi * space.x)], 1, lambda y: y[0, -1] - 1e-3, 1e-7)
    return [state.t - state.fields[0, -1] / state.rates[0, -1]]


def split_steps(fineness):
    """u_t = u_xx - sqrt(u), by Strang's splitting with both parts solved exactly: the absorption
    lowers sqrt(u) at the rate 1/2, and the diffusion is a sine series."""
    dt, modes = 2e-5 / fineness, np.arange(1, 256 * fineness)
    decay = np.exp(-dt * (np.pi * modes)**2)
    root, t = np.sqrt(np.sin(np.pi * modes / (256 * fineness))) - dt / 4, dt / 2
    while root.max() > dt:
        u = idst(decay * dst(np.maximum(root, 0)**2, 1), 1)
        root, t = np.sqrt(np.maximum(u, 0)) - dt / 2, t + dt
    return t + 2 * root.max()


@states((1, 2), T="0.466001")
def extinction(fineness):
    """The splitting's error is of first order here, and is extrapolated away."""
    return [2 * split_steps(2 * fineness) - split_steps(fineness)]
