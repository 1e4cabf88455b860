# Free fall onto a point mass takes pi/sqrt(8).
scalar r, v
ode r_t = v
ode v_t = -1/r^2
initial r = 1
initial v = 0
track distance = r

# Source: closed form.
#: run
#: expect time_is(pi/sqrt(8), 1e-6, 0) and near(tracks.distance.rate, 2/3, 1e-3)
