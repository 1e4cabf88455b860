# A wall turns hot at t = 1, after which u = erfc(x/(2 sqrt(t - 1))).
domain x in [0, 10]
time to 2
field u
pde u_t = u_xx
left u = if(t < 1, 0, 1)
right u = 0
initial u = 0
track probe = at(u, 1) - erfc(0.5)

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and near(tracks.probe.last, 0, 2e-6)
