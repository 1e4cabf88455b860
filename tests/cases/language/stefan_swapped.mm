# A Stefan problem whose front's speed stands in a condition.
scalar s
domain x in [0, s]
time from 0.5 to 1
field u
pde u_t = u_xx
left u = exp(t) - 1
right u_x = -s_t
ode at(u, s) = 0
exact u = exp(t - x) - 1, s = t

# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 2e-5 and not warnings
