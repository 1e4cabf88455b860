# A wall is hot from the start, against cold data: u = erfc(x/(2 sqrt(t))).
domain x in [0, 10]
time to 1
field u
pde u_t = u_xx
left u = 1
right u = 0
initial u = 0
track probe = at(u, 1) - erfc(0.5)

# Source: closed form.
#: run
#: expect status == "finished" and near(tracks.probe.last, 0, 2e-6)
#: expect len(warnings) == 1 and "miss the condition" in warnings[0]
