# A faint ripple leaves the domain, and then all is at rest.
domain x in [0, 1]
field u
pde     u_t + u_x = 0
left    u = 1
initial u = 1 + 5e-5*sin(pi*x)

# Source: closed form.
#: run -s method=godunov -s cells=40
#: expect status == "steady" and near(fields.u.max, 1, 1e-9) and t < 100
