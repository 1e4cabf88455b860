# A field that only reports the slope of another.
domain x in [0, 1]
time to 1
let f = exp(-t)*cos(x)
field u, q
pde u_t = u_xx
pde q = u_x
left u_x = 0
right u = f
exact u = f

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and fields.u.error < 2e-6
#: expect near(fields.q.min, -exp(-1)*sin(1), 2e-6)
