# u = 1/(1 - t) fits a power law best, but v gets there first, at T = integral of 1/v_t over v.
scalar u, v
ode u_t = u^2
ode v_t = 0.45*v^2/(1 + 1/v^(1/4))
initial u = 1
initial v = 4
stop v > 1e7

# Source: closed form.
#: run
#: expect "v blows up" in message and time_is((1/4 + 4/(5*4**1.25))/0.45, 1e-6, 0)
