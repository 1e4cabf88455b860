# u = -log(1 - t) diverges only as a logarithm.
scalar u
ode u_t = exp(u)
initial u = 0

# Source: closed form.
#: run
#: expect time_is(1, 1e-6, 0) and "u blows up" in message
