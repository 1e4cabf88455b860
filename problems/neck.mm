# A surface of revolution, of radius u, moves by its mean curvature until its neck pinches off.
domain x in [-pi, pi] periodic
field u

pde     u_t = u_xx/(1 + u_x^2) - 1/u
initial u = 1 - 0.5*cos(x)
track   radius = min(u)

# In theory the neck shrinks as a cylinder does, with the radius sqrt(2*(T - t)).
# Source: tests/reference/bounded.py; closed form.
#: run
#: expect status == "singular" and time_is(0.160849998, 1e-6, 3e-9)
#: expect near(tracks.radius.rate, 0.5, 0.02) and abs(singularity.positions[0]) < 1e-4
