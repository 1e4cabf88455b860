# Ten decades of a power law, and then rest.
scalar u
ode u_t = u^2 - 1e-10*u^3
initial u = 1

# Source: closed form.
#: run
#: expect status == "steady" and near(scalars.u/1e10, 1, 1e-6)
