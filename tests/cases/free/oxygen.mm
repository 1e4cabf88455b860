# Oxygen diffuses into a tissue that consumes it (Crank and Gupta): the diffusion is linear, and
# the front exists only because of the sink. The mass falls at a rate equal to the support's length.
domain x in [0, 1]
time to 0.1
field u
pde u_t = u_xx - 1
left u_x = 0
right free
initial u = (1 - x)^2/2

# Until the front has moved much, u(0) = 1/2 - 2 sqrt(t/pi).
# Source: closed form; tests/reference/edges.py (the front).
#: run -s tol=1e-4
#: expect near(fields.u.max, 0.5 - 2*sqrt(0.1/pi), 5e-5) and near(domain[1], 0.935, 1e-3)
