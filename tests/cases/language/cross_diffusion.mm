# An immobile field whose second derivative drives another.
domain x in [0, 1]
time to 1
field u, v
pde v_t = -v
pde u_t = u_xx + v_xx
let f = -t*exp(-t)*sin(x)
left u = f
right u = f
exact u = f, v = exp(-t)*sin(x)

# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 2e-5 and not warnings
