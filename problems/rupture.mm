# Van der Waals forces rupture a film that surface tension tries to keep flat.
domain x in [0, 8]
field h

pde     h_t + (h^3*h_xxx + h_x/h)_x = 0
left    h_x = 0
left    h_xxx = 0
right   h_x = 0
right   h_xxx = 0
initial h = 1 - 0.1*cos(2*pi*x/8)
track   thinnest = min(h)
stop    min(h) < 1e-5

# By scaling, the film thins as (T - t)^(1/5).
# Source: tests/reference/bounded.py; closed form.
#: run
#: expect status == "singular" and near(singularity.time, 4.181, 0.003)
#: expect near(tracks.thinnest.rate, 0.2, 0.005)
