# Harmonic map heat flow from a disc to a sphere: the angle stays bounded, and its slope blows up.
domain r in [0, 1]
field theta

pde     theta_t = theta_rr + theta_r/r - sin(2*theta)/(2*r^2)
left    theta = 0
right   theta = 1.5*pi
initial theta = 1.5*pi*r
monitor abs(theta_r) + sqrt(abs(theta_rr))
track   slope = at(theta_r, 0)
stop    at(theta_r, 0) > 1e7

# Source: tests/reference/bounded.py.
#: run
#: expect near(t, 0.279281, 9e-6) and near(tracks.slope.last, 1e7, 1e3)
