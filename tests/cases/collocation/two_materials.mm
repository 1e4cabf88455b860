# Conduction through two materials settles to a line with a corner.
domain x in [0, 1]
field u
pde u_t = (if(x < 0.4, 1, 10)*u_x)_x
left u = 0
right u = 1
initial u = x
track probe = at(u, 0.4) - 0.4/0.46

# Source: closed form.
#: run
#: expect status == "steady" and near(tracks.probe.last, 0, 2e-6)
