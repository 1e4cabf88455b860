# A singularity at a wall, which any leak of mass through it would spoil.
domain x in [0, 8]
field h
pde   h_t + (h^3*h_xxx + h_x/h)_x = 0
left  h_x = 0
left  h^3*h_xxx + h_x/h = 0
right h_x = 0
right h_xxx = 0
initial h = 1 - 0.1*cos(2*pi*x/8)
track mass = integral(h)
stop min(h) < 1e-2
set method = differences

# Source: tests/reference/bounded.py; closed form (the mass).
#: run -s tol=1e-4 -s estimate=off
#: expect near(t, 4.181, 5e-3) and near(tracks.mass.last, 8, 5e-3) and not warnings
