# Cahn-Hilliard equation: a mixture separates into layers of its two phases, u = 1 and u = -1.
param eps = 0.03
domain x in [0, 1]
time to 0.1
field u

pde     u_t = (u^3 - u - eps^2*u_xx)_xx
left    u_x = 0
left    u_xxx = 0
right   u_x = 0
right   u_xxx = 0
initial u = 0.1 + 0.1*cos(3*pi*x) + 0.05*cos(4*pi*x)
track   energy = integral((u^2 - 1)^2/4 + eps^2*u_x^2/2)
track   mass = integral(u)

# The energy at the end is that of four interfaces, and the mass is kept.
# Source: tests/reference/smooth.py; closed form.
#: run
#: expect status == "finished" and near(tracks.energy.last, 0.1130415345, 2e-6)
#: expect near(tracks.mass.last, 0.1, 1e-6)
