# Nothing happens for a long time, and then only briefly.
scalar u, v
ode u_t = if(t > 1000, 1, 0)*if(t < 1000.5, 1, 0)
ode v_t = exp(-(t - 50)^2/1e-2)
initial u = 0
initial v = 0

# Source: closed form.
#: run
#: expect status == "steady" and near(scalars.u, 0.5, 1e-6) and near(scalars.v, sqrt(pi)/10, 1e-6)
