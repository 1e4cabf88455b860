# Stefan's problem: a warm wall melts ice, and the front s is one of the unknowns.
param lambda = 0.6200626333135948  # the root of sqrt(pi)*lambda*exp(lambda^2)*erf(lambda) = 1
scalar s
domain x in [0, s]
time from 0.1 to 1
field u

pde     u_t = u_xx
left    u = 1
right   u = 0
ode     s_t = -at(u_x, s)
exact   u = 1 - erf(x/(2*sqrt(t)))/erf(lambda)
exact   s = 2*lambda*sqrt(t)

# Neumann's exact solution gives the initial data and the answer.
# Source: closed form; tests/reference/smooth.py.
#: run
#: expect status == "finished" and near(scalars.s, 1.2401252666, 1e-5) and fields.u.error < 1e-5
