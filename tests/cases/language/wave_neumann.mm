# A wave driven through its slopes.
domain x in [0, 1]
time to 1
field u
let f = sin(x + t)
pde u_tt = u_xx
left u_x = f_x
right u_x = f_x
exact u = f

# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 2e-5 and not warnings
