# Data that vanish faster than any power, whose outer cells hold next to nothing.
domain x in [-1, 1]
time to 1
field u
pde u_t = (u*u_x)_x
left free
right free
initial u = exp(-1/(1 - x^2))
track mass = integral(u)

# Source: closed form (the mass is conserved).
#: run -s cells=200 -s max_steps=20000
#: expect status == "finished" and near(tracks.mass.last, tracks.mass.first, 1e-9)
