# A fourth-order equation as two fields, with every condition on one.
domain x in [0, 1]
time to 1
field u, w
let f = exp(-t)*cos(x)
pde w = -u_xx
pde u_t = w_xx
left u = f, u_x = f_x
right u = f, u_x = f_x
exact u = f, w = f

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and fields.u.error < 2e-6
#: expect fields.w.error < 2e-6
