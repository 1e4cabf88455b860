# Viscous Burgers' equation: a smooth wave steepens into a front, which then drifts to the right.
param eps = 1e-3
domain x in [0, 1]
time to 1
field u

pde     u_t + (u^2/2)_x = eps*u_xx
left    u = 0
right   u = 0
initial u = sin(2*pi*x) + 0.5*sin(pi*x)
track   behind = at(u, 0.7)
track   within = at(u, 0.86)

# The second value lies inside the front, where u_x is -80.
# Source: tests/reference/burgers.py (the Cole-Hopf integral).
#: run
#: expect status == "finished" and near(tracks.behind.last, 0.6179380858, 1e-5)
#: expect near(tracks.within.last, 0.2284558753, 1e-4)
