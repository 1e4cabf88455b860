# The heat equation as two first-order equations.
domain x in [0, 1]
time to 1
field u, q
let f = exp(-t)*cos(x)
pde u_t + q_x = 0
pde q = -u_x
left q = 0
right u = f
exact u = f, q = -u_x

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and fields.u.error < 2e-6
#: expect fields.q.error < 2e-6
