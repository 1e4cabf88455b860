# A drift towards the origin holds the mass 2/3 in the steady state (1 - x^2)/2.
domain x in [1, 2]
field u
pde u_t = (u*u_x + x*u)_x
left free
right free
initial u = 4*(x - 1)*(2 - x)

# Source: closed form.
#: run
#: expect status == "steady" and near(fields.u.max, 0.5, 3e-6)
#: expect near(domain[0], -1, 5e-6) and near(domain[1], 1, 5e-6)
#: run -s method=elements -s cells=50
#: expect status == "steady" and near(fields.u.max, 0.5, 1e-3)
