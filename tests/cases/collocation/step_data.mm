# A step in the data spreads as an error function.
domain x in [-5, 5]
time to 0.25
field u
pde u_t = u_xx
left u_x = 0
right u_x = 0
initial u = if(x < 0.3, 1, 0)
track probe = at(u, 0.8) - erfc(0.5)/2

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and near(tracks.probe.last, 0, 2e-6)
