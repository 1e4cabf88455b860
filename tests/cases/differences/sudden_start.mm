# Zero data that clash with a condition: u = erfc(x/(2 sqrt(t))).
domain x in [0, 1]
time to 0.01
field u
pde   u_t = u_xx
left  u = 1
right u = 0
initial u = 0
track probe = at(u, 0.1)
set method = differences

# Source: closed form.
#: run -s tol=1e-3 -s estimate=off
#: expect near(tracks.probe.last, erfc(0.5), 1e-3)
