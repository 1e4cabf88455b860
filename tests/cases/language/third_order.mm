# Linear dispersion takes one condition on the left and two on the right.
domain x in [0, 1]
time to 1
field u
let f = sin(x + t)
pde u_t + u_xxx = 0
left u = f
right u = f, u_x = f_x
exact u = f

# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 2e-5 and not warnings
