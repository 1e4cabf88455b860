# A thin film driven by surface tension touches down, at rates that no symmetry gives.
domain x in [-1, 1] periodic
field h

pde     h_t = -(sqrt(h)*h_xxx)_x
initial h = 0.8 - cos(pi*x) + 0.25*cos(2*pi*x)
monitor 1/h
sundman min(h)
stop    min(h) < 1e-9

# Source: tests/reference/bounded.py.
#: run
#: expect status == "singular" and near(singularity.time, 7.302252e-4, 5e-9) and fields.h.min > 0
#: expect abs(singularity.positions[0]) < 1e-3
