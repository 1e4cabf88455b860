# A wall oscillates, and u tends to Im(exp(k^2 t) sinh(k (1 - x))/sinh(k)) with k^2 = 20 i.
domain x in [0, 1]
time to 3
field u
pde u_t = u_xx
left u = sin(20*t)
right u = 0
initial u = 0
track probe = at(u, 0.5)

# Source: tests/reference/smooth.py.
#: run
#: expect status == "finished" and not warnings and near(tracks.probe.last, 0.205333231, 2e-6)
