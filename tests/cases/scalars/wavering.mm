# The power wavers about -1 for ever. T is the integral of 1/u_t over u.
scalar u
ode u_t = u^2/(2 + sin(5*log(u)))
initial u = 1

# Source: closed form.
#: run
#: expect time_is(2 + 5/26, 1e-6, 0)
