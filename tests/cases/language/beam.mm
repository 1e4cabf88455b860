# A beam, hinged at one end and loaded at the other.
domain x in [0, 1]
time to 0.05
field u
let f = sin(x)*cos(t)
pde u_tt = -u_xxxx
left u = 0, u_xx = 0
right u_xx = f_xx, u_xxx = f_xxx
exact u = f

# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 2e-5 and not warnings
