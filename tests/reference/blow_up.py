"""Solutions that grow without bound. The resolution is the elements' degree.

Symmetric problems are solved on half the domain, with the peak at x = 0. A run ends within about
1e-10 of T, relative, and the time left is then taken from the known power of the growth.
"""
import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

from .galerkin import Space, advance, follow
from .values import states

DEGREES = (10, 12)


def first(space, fields):
    return fields[0]


def time_of(state, rate, field=0):
    """For a field that grows as (T - t)^-rate."""
    top = np.argmax(state.fields[field])
    return state.t + rate * state.fields[field, top] / state.rates[field, top]


def reaction(source, held="r", power=0):
    """x^power u_t = u_xx + source(u)."""
    return lambda s, u: [s.solve(s.slope @ u, source(s.value @ u), held, power)]


def heat(p, degree):
    state = follow(reaction(lambda u: u**p), lambda x: [20 * np.cos(np.pi * x)], degree=degree,
                   length=0.5, gauge=lambda s, y: abs(y[0] / 20)**(p - 1), height=1e9, growth=32)
    return time_of(state, 1 / (p - 1))


@states((12, 14), square="0.08243739689", fifth_power="1.562596384e-6")
def semilinear_heat(degree):
    return heat(2, degree), heat(5, degree)


@states(DEGREES, T="9.842007214e-3")
def exponential(degree):
    state = follow(reaction(np.exp), lambda x: [5 * np.cos(np.pi * x)], degree=degree, length=0.5,
                   gauge=lambda s, y: np.exp(y[0]), height=1e11, growth=30, tol=1e-9)
    return [state.t + 1 / state.rates[0, 0]]


@states(DEGREES, T="250.278573")
def ignition_near_threshold(degree):
    """u_t = u_xx + 0.8785 exp(u) on [-1, 1], from zero."""
    state = follow(reaction(lambda u: 0.8785 * np.exp(u)), lambda x: [0 * x], degree=degree,
                   length=1, gauge=lambda s, y: np.exp(y[0]), height=1e8, growth=30, tol=1e-9)
    return [state.t + 1 / state.rates[0, 0]]


@states(DEGREES, T="1.997213170e-3", place="0.3872751264")
def lopsided(degree):
    """The formula behind table_data.csv."""
    state = follow(reaction(lambda u: u**3, "lr"), lambda x: [100 * x * (1 - x) * np.exp(-x)],
                   degree=degree, length=1, gauge=lambda s, y: y[0]**2, height=1e13, growth=30,
                   centre=None)
    return time_of(state, 1 / 2), state.space.peak(state.fields[0])[0]


@states(DEGREES, T="2.19874916e-5", place="0.37115")
def degenerate_interior(degree):
    state = follow(reaction(lambda u: u**3, "lr", 1), lambda x: [100 * np.sin(np.pi * x)],
                   degree=degree, length=1, gauge=lambda s, y: y[0]**2, height=1e12, growth=10,
                   centre=None, cells=12, finest=0.4)
    return time_of(state, 1 / 2), state.space.peak(state.fields[0])[0]


@states(DEGREES, T="1.4874979023e-4")
def degenerate_wall(degree):
    """The gauge is the slope, which grows as (T - t)^(-1/2) at the wall."""
    def slope(space, fields):
        return space.at(space.x, 1) @ fields[0]

    state = follow(reaction(lambda u: u**3, "lr", 2), lambda x: [20 * np.sin(np.pi * x)],
                   degree=degree, length=1, gauge=slope, height=1e7, growth=4, finest=0.05,
                   cells=8, tol=1e-9)
    now, rate = (slope(state.space, y)[0] for y in (state.fields, state.rates))
    return [state.t + now / rate / 2]


def system(p, q):
    return lambda s, u, v: [s.solve(s.slope @ u, (s.value @ v)**p, "r"),
                            s.solve(s.slope @ v, (s.value @ u)**q, "r")]


@states(DEGREES, T="8.068710579e-3")
def coupled(degree):
    state = follow(system(3, 2), lambda x: [20 * np.cos(np.pi * x)] * 2, degree=degree, length=0.5,
                   gauge=first, height=1e8, growth=10)
    return [time_of(state, 4 / 5)]


@states((6, 8), A="4.76")
def coupled_threshold(degree):
    """Bisects for p = 4, q = 3 and B = 0.9, between heights that decay and that run away."""
    space = Space(np.linspace(0, 0.5, 3), degree)
    low, high = 4.5, 5.0
    while high - low > 1e-3:
        middle = (low + high) / 2
        state = advance(space, system(4, 3), np.outer([middle, 0.9], np.cos(np.pi * space.x)), 2,
                        lambda y: y[0, 0] - 20, 1e-6)
        low, high = (low, middle) if state.fields[0, 0] > 1 else (middle, high)
    return [(low + high) / 2]


@states(DEGREES, T="1.6954083e-3")
def keller_segel(degree):
    """The mass within r, over r^3, obeys w_t = w_rr + 4 w_r/r + w (3 w + r w_r)."""
    def rates(s, w):
        value, slope = s.value @ w, s.slope @ w
        return [s.solve(s.q**4 * slope, s.q**4 * value * (3 * value + s.q * slope), "r", 4)]

    state = follow(rates, lambda r: [80 * 17**0.5 / (1 + 16 * r**2)**1.5], degree=degree, length=1,
                   gauge=first, height=1e11)
    return [time_of(state, 1)]


@states((12, 14), T="0.6758742466")
def wave(degree):
    def rates(s, u, v):
        return [v, s.solve(s.slope @ u, (s.value @ u)**3, "r")]

    state = follow(rates, lambda x: [3 * np.exp(-x**2), 0 * x], degree=degree, length=5,
                   gauge=first, height=1e6, cells=6, finest=0.3, tol=1e-9)
    return [time_of(state, 1)]


@states((12, 14), T="0.0343013458")
def schrodinger(degree):
    """In real and imaginary parts. The time left is that of the similarity solution."""
    def rates(s, a, b):
        square = (s.value @ a)**2 + (s.value @ b)**2
        real, imaginary = (s.solve(s.q**2 * (s.slope @ u), s.q**2 * square * (s.value @ u), "r", 2)
                           for u in (a, b))
        return [-imaginary, real]

    state = follow(rates, lambda r: [6 * 2**0.5 * np.exp(-r**2), 0 * r], degree=degree, length=5,
                   gauge=lambda s, y: np.hypot(*y), height=2e4, growth=3, cells=8, finest=0.3,
                   tol=1e-7)
    amplitude, = schrodinger_profile.compute(20)
    return [state.t + (amplitude / np.hypot(*state.fields[:, 0]))**2]


@states((20, 30), amplitude="1.39213")
def schrodinger_profile(reach):
    """The limit of max|psi| sqrt(T - t), which is Q(0)/sqrt(2 a) for the similarity solution
    Q'' + 2 Q'/r - Q + i a (r Q)' + |Q|^2 Q = 0. This shoots for a Q that decays as
    r^m (1 + c/r^2)."""
    def miss(guess):
        height, a = guess

        def rates(r, y):
            rest = y[0] - 1j * a * (y[0] + r * y[1]) - abs(y[0])**2 * y[0]
            return [y[1], rest - 2 * y[1] / r if r else rest / 3]

        q, slope = solve_ivp(rates, (0, reach), [height + 0j, 0], "DOP853", rtol=1e-9,
                             atol=1e-12).y[:, -1]
        m = -1 - 1j / a
        c = (m * (m + 1) + abs(reach * q)**2) / (2j * a)
        far = slope - (m / reach - 2 * c / reach**3) * q
        return far.real, far.imag

    height, a = fsolve(miss, [1.886, 0.917], xtol=1e-7)
    return [height / np.sqrt(2 * a)]


@states(DEGREES, T="0.01625220849")
def thin_film(degree):
    def rates(s, h):
        value, slope = s.value @ h, s.slope @ h
        return [s.solve(-value * (s.slope @ s.solve(slope)) - value**4 * slope)]

    state = follow(rates, lambda x: [2 + 0.5 * np.cos(x)], degree=degree, length=np.pi,
                   gauge=first, height=60, growth=1.6, cells=6)
    return [time_of(state, 1 / 7)]
