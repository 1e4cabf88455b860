# A wave on a growing string.
domain x in [0, 1 + t/2]
time to 1
field u
let f = sin(x + t)
pde u_tt = u_xx
left u = f
right u = f
exact u = f

# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 2e-5 and not warnings
