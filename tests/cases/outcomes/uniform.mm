# Blow-up everywhere at once.
domain x in [0, 1]
field u
pde     u_t = u_xx + u^2
left    u_x = 0
right   u_x = 0
initial u = 2

# Source: closed form.
#: run
#: expect time_is(0.5, 1e-6, 0) and "throughout" in message and near(fields.u.rate, -1, 1e-3)
