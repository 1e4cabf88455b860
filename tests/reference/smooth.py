"""Values at a given time, steady states and their folds."""
import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar
from scipy.special import dawsn, erf

from .galerkin import Space, advance
from .values import states


@states((10, 12), u="2015.6294", v="10.905452")
def coupled_decay(degree):
    """On half the domain. The mesh is graded towards the wall, where sqrt(u) is not smooth."""
    def rates(s, u, v):
        return [s.solve(s.slope @ u, (s.value @ v)**2, "l"),
                s.solve(s.slope @ v, np.sqrt(s.value @ u), "l")]

    space = Space([0, 0.002, 0.02, 0.1, 0.3, 0.5], degree)
    data = np.outer([100, 20000], np.sin(np.pi * space.x))
    return advance(space, rates, data, 1, tol=1e-7).fields[:, -1]


@states((12, 14), energy="0.1130415345")
def cahn_hilliard(degree):
    def rates(s, u):
        value = s.value @ u
        return [s.solve(s.slope @ s.solve(-0.03**2 * (s.slope @ u), value**3 - value))]

    space = Space(np.linspace(0, 1, 13), degree)
    data = 0.1 + 0.1 * np.cos(3 * np.pi * space.x) + 0.05 * np.cos(4 * np.pi * space.x)
    u = advance(space, rates, [data], 0.1, tol=1e-7).fields[0]
    density = ((space.value @ u)**2 - 1)**2 / 4 + 0.03**2 * (space.slope @ u)**2 / 2
    return density @ space.weights


@states((8, 12), deflection="0.1619977")
def mems_at_rest(degree):
    def rates(s, u):
        return [s.solve(s.q * (s.slope @ u), 0.5 * s.q / (1 - s.value @ u)**2, "r", 1)]

    space = Space([0, 0.5, 1], degree)
    return [advance(space, rates, [0 * space.x], 20).fields[0, 0]]


@states((9, 11), a="0.7158270687", b="9.185534765e-6")
def robertson(digits):
    def rates(_, y):
        slow, back, fast = 0.04 * y[0], 1e4 * y[1] * y[2], 3e7 * y[1]**2
        return [back - slow, slow - back - fast, fast]

    return solve_ivp(rates, (0, 40), [1, 0, 0], "Radau", rtol=10.0**-digits, atol=1e-18).y[:2, -1]


@states((6, 9), ignition="0.87845768", quenching="1.53030416")
def folds(digits):
    """The largest A with a steady state of u_xx + A exp(u) on [-1, 1], where u has the height
    2 log(cosh(s)); and the longest interval with one of u_xx + 1/(1 - u), of height 1 - exp(-s^2).
    """
    return [-minimize_scalar(curve, bounds=(0.5, 2), method="bounded",
                             options={"xatol": 10.0**-digits}).fun
            for curve in (lambda s: -2 * (s / np.cosh(s))**2, lambda s: -8**0.5 * dawsn(s))]


@states((11, 13), front="1.2401252666")
def stefan(digits):
    """Neumann's solution has its front at 2 k sqrt(t)."""
    return [2 * brentq(lambda k: np.sqrt(np.pi) * k * np.exp(k**2) * erf(k) - 1, 0, 1,
                       xtol=10.0**-digits)]


@states((10, 20), middle="0.205333231")
def oscillating_wall(modes):
    """The periodic solution at x = 1/2 and t = 3, and the sine series of what is left over."""
    k, n = np.sqrt(20j), np.pi * np.arange(1, modes)
    return [(np.exp(60j) * np.sinh(k / 2) / np.sinh(k)).imag
            + sum(40 * n / (n**4 + 400) * np.exp(-3 * n**2) * np.sin(n / 2))]
