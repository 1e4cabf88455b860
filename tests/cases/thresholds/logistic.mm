# Data just above the unstable state u = 1, where 1/u = 1 - (1 - 1/u(0)) exp(t).
scalar u
ode u_t = u^2 - u
initial u = 1 + 1e-5

# Source: closed form.
#: run
#: expect time_is(log(1 + 1e5), 1e-5)
