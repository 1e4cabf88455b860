# A thin film that is unstable to long waves gathers into a spike at the wall, keeping its mass.
param p = 4
domain x in [0, pi]
field h

pde     h_t = -(h*h_xxx + h^p*h_x)_x
left    h_x = 0
left    h_xxx = 0
right   h_x = 0
right   h_xxx = 0
initial h = 2 + 0.5*cos(x)
track   mass = integral(h)

# By scaling, h grows as (T - t)^(-1/(2p - 1)).
# Source: tests/reference/blow_up.py; closed form.
#: run
#: expect near(singularity.time, 0.01625220849, 5e-8) and near(fields.h.rate, -1/7, 0.002)
#: expect near(tracks.mass.last, 2*pi, 1e-4)
