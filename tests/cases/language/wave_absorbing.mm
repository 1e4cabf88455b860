# A wave leaves through a condition that holds u_t.
domain x in [0, 1]
time to 1
field u
pde u_tt = u_xx
left u = sin(2*t)
right u_t + u_x = 0
exact u = sin(2*(t - x))

# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 2e-5 and not warnings
