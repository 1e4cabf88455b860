# v = sqrt(1 - t) ends with an infinite rate.
scalar u, v
ode u_t = -1
ode v^2 = u
initial u = 1
initial v = 1

# Source: closed form.
#: run
#: expect time_is(1, 1e-6, 0) and "rate of change of v" in message
