# Release 0.1.0 saved this run at max_steps = 15, with a slope and a curvature for v too.
domain x in [-5, 5] periodic
field u, v
pde u_t = v
pde v_t = u_xx + u^3
initial u = 3*exp(-x^2)
initial v = 0
track mass = integral(u)
set tol = 1e-4
# Source: problems/wave.mm, whose ends lie too far from the peak to change T.
#: resume -s max_steps=100000
#: expect time_is(0.6758742466, 1e-4) and near(fields.v.rate, -2, 0.02)
