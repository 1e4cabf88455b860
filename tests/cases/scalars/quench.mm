# (1 - u)^2 = 1 - 2 t.
scalar u
ode u_t = 1/(1 - u)
initial u = 0
track gap = 1 - u

# Source: closed form.
#: run
#: expect time_is(0.5, 1e-6, 0) and near(tracks.gap.rate, 0.5, 1e-3) and "quenches" in message
#: run -s tol=1e-10
#: expect time_is(0.5, 1e-10, 0)
