# The domain shrinks to a thousandth of its length.
domain x in [0, 1 - t]
time to 0.999
field u
pde u_t = u_xx
left u = exp(t)
right u = exp(1)
exact u = exp(x + t)

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and fields.u.error < 1e-5
