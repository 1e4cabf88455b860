domain x in [0, 1]
field u
pde     u_t = u_xx
left    u = 1
right   u = 2
initial u = 1 + x

# Source: closed form.
#: run
#: expect status == "steady" and near(fields.u.max, 2, 1e-9)
