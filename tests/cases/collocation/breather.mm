# A breather of the sine-Gordon equation.
domain x in [-30, 30]
time to 20
field u
pde u_tt = u_xx - sin(u)
left u_x = 0
right u_x = 0
exact u = 4*atan(sin(0.6*t)*0.8/0.6*sech(0.8*x))

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and fields.u.error < 2e-5
