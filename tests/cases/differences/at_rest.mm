# Data at rest, and no end time: nothing in them sets a time scale.
domain x in [0, 1]
field u
pde     u_t = u_xx + 1
left    u = 0
right   u = 0
initial u = x*(1 - x)/2

# Source: closed form.
#: run -s method=differences -s cells=40
#: expect status == "steady" and near(fields.u.max, 0.125, 1e-3)
