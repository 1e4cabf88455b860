# A fast decay hides a small seed, which grows in the end.
scalar u, v
ode u_t = -100*u
ode v_t = (v - 1)*(2 - v)
initial u = 1
initial v = 1 + 1e-9

# Source: closed form.
#: run
#: expect status == "steady" and near(scalars.v, 2, 1e-6)
