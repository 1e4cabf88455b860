# A hinged beam swings in its lowest mode, which nothing damps.
domain x in [0, 1]
time to 1
field u
pde u_tt = -u_xxxx
left u = 0
left u_xx = 0
right u = 0
right u_xx = 0
exact u = sin(pi*x)*cos(pi^2*t)

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and fields.u.error < 1e-5
