"""Solutions that stay bounded and turn singular. The resolution is the elements' degree.

Symmetric problems are solved on half the domain, with the singularity at x = 0.
"""
import numpy as np

from .galerkin import follow
from .values import states

DEGREES = (10, 12)


def close_gap(rates, data, power, smallest, **options):
    """The time at which a field that starts positive reaches zero, as (T - t)^power."""
    state = follow(rates, lambda x: [data(x)], gauge=lambda s, y: 1 / y[0], height=1 / smallest,
                   **options)
    return state.t - power * state.fields[0, 0] / state.rates[0, 0]


def quench(half_length, degree, tol):
    """In the gap g = 1 - u."""
    return close_gap(lambda s, g: [s.solve(s.slope @ g, -1 / (s.value @ g), "r")], np.ones_like,
                     1 / 2, 2e-5, degree=degree, length=half_length, growth=4, tol=tol)


@states(DEGREES, T="0.7789005079")
def quenching(degree):
    return [quench(1, degree, 1e-9)]


@states(DEGREES, T="22.59026275")
def quenching_near_threshold(degree):
    """On a length of 1.531."""
    return [quench(1.531 / 2, degree, 1e-9)]


@states(DEGREES, T="0.1919200034")
def mems(degree):
    def rates(s, gap):
        return [s.solve(s.q * (s.slope @ gap), -2 * s.q / (s.value @ gap)**2, "r", 1)]

    return [close_gap(rates, np.ones_like, 1 / 3, 5e-4, degree=degree, length=1, growth=3,
                      tol=1e-9)]


@states(DEGREES, T="0.160849998")
def neck(degree):
    """u_xx/(1 + u_x^2) is the derivative of atan(u_x)."""
    def rates(s, u):
        return [s.solve(np.arctan(s.slope @ u), -1 / (s.value @ u))]

    return [close_gap(rates, lambda x: 1 - 0.5 * np.cos(x), 1 / 2, 5e-5, degree=degree,
                      length=np.pi, growth=4)]


@states(DEGREES, T="7.302252e-4")
def pinch_off(degree):
    def rates(s, h):
        return [s.solve(-np.sqrt(s.value @ h) * (s.slope @ s.solve(s.slope @ h)))]

    return [close_gap(rates, lambda x: 0.8 - np.cos(np.pi * x) + 0.25 * np.cos(2 * np.pi * x), 1,
                      1e-8, degree=degree, length=1, tol=1e-7)]


@states((8, 10), T="4.181")
def rupture(degree):
    def rates(s, h):
        value, slope = s.value @ h, s.slope @ h
        return [s.solve(-value**3 * (s.slope @ s.solve(slope)) - slope / value)]

    return [close_gap(rates, lambda x: 1 - 0.1 * np.cos(np.pi * x / 4), 1 / 5, 0.02, degree=degree,
                      length=4, growth=2, tol=1e-6)]


@states(DEGREES, at_1e4="0.2778356", at_1e7="0.279281")
def harmonic_map(degree):
    """The times at which the slope s at the centre has those values. Beyond s = 1e5 the steps grow
    too short, so t = T - p(log s)/s is fitted to the last stages, with a quadratic p."""
    def rates(s, theta):
        return [s.solve(s.q * (s.slope @ theta), -np.sin(2 * s.value @ theta) / (2 * s.q), "lr", 1)]

    def steepen(height):
        return follow(rates, lambda r: [1.5 * np.pi * r], degree=degree, length=1, height=height,
                      gauge=lambda s, y: s.at(s.x, 1) @ y[0], growth=3, finest=0.3, tol=1e-6)

    def terms(s):
        return np.array([s**0, *(1e4 / s * np.log(s / 1e4)**k for k in range(3))]).T

    t, s = np.array(steepen(1e5).stages[-4:]).T
    return steepen(1e4).t, terms(1e7) @ np.linalg.solve(terms(s), t)
