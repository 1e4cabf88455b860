# A condition with its own time derivative, and a second-order scalar.
domain x in [0, 1]
time to 1
field u
scalar s
pde u_t = u_xx
ode s_tt = at(u, 0)
left u_t = u_x
right u = exp(1)*s
exact u = exp(t + x), s = exp(t)

# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 2e-5 and not warnings
