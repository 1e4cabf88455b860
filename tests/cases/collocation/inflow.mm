# A signal enters on the left, speeds up, and leaves with no condition.
domain x in [0, 1]
time to 3
field u
pde u_t + (1 + x)*u_x = 0
left u = sin(5*t)
exact u = sin(5*(t - log(1 + x)))

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and fields.u.error < 1e-5
