# Flow against a wall settles to u = x, with a layer of width e at the outlet.
param e = 1e-4
domain x in [0, 1]
field u
pde u_t + u_x = e*u_xx + 1
left u = 0
right u = 0
initial u = 0

# Source: closed form.
#: run
#: expect status == "steady" and near(fields.u.max, 1 - 1e-4*(1 + log(1e4)), 5e-6)
