# A narrow pulse goes three times round a ring.
domain x in [0, 1] periodic
time to 3
field u
pde u_t + u_x = 0
exact u = exp(-200*sin(pi*(x - t))^2)

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and fields.u.error < 1e-5
