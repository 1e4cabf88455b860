"""Burgers' equation from sin(2 pi x) + sin(pi x)/2, by the Cole-Hopf and Lax-Oleinik formulas.

The data are odd about both ends, so the solution on the whole line meets u = 0 there. The
resolution is the number of points y at which the formulas are sampled.
"""
import numpy as np
from scipy.optimize import brentq, minimize_scalar

from .values import states

POINTS = (4001, 8001)


def action(y, x, t):
    return (x - y)**2 / (2 * t) - (np.cos(2 * np.pi * y) + np.cos(np.pi * y)) / (2 * np.pi)


def viscous(x, t, points, eps=1e-3):
    y = np.linspace(-2, 3, points)
    exponent = -action(y, x, t) / (2 * eps)
    return np.average((x - y) / t, weights=np.exp(exponent - exponent.max()))


@states(POINTS, behind="0.6179380858", within="0.2284558753")
def cole_hopf(points):
    return viscous(0.7, 1, points), viscous(0.86, 1, points)


@states(POINTS, place="0.62967", height="1.3106")
def young_shock(points):
    """At t = 0.3: where u is midway between its extremes, and the largest u."""
    x = np.linspace(0.5, 0.7, 801)
    u = np.array([viscous(each, 0.3, points) for each in x])
    place = brentq(lambda at: viscous(at, 0.3, points) - (u.max() + u.min()) / 2,
                   x[u.argmax()], x[u.argmin()])
    return place, u.max()


@states(POINTS, shock="0.859343", behind="0.618264")
def inviscid(points):
    """At t = 1. The shock is where characteristics from its two sides have equal action."""
    def foot(x, low, high):
        y = np.linspace(low, high, points)
        best = y[action(y, x, 1).argmin()]
        return minimize_scalar(action, bounds=(best - 1e-3, best + 1e-3), args=(x, 1),
                               method="bounded", options={"xatol": 1e-10})

    shock = brentq(lambda x: foot(x, 0, 0.5).fun - foot(x, 0.7, 1).fun, 0.7, 0.95)
    return shock, 0.7 - foot(0.7, 0, 0.5).x
