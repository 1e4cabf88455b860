# Section 6.4, with p = 1/2.
domain x in [-1, 1] periodic
field h
pde h_t = -(sqrt(h)*h_xxx)_x
initial h = 0.8 - cos(pi*x) + 0.25*cos(2*pi*x)
monitor 1/h
sundman min(h)
track thinnest = min(h)
stop min(h) < 1e-9
