# A complex Klein-Gordon wave.
domain x in [0, 2*pi] periodic
time to 1
field complex u
pde u_tt = u_xx - 3*abs(u)^2*u
exact u = exp(i*(x - 2*t))

# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 2e-5 and not warnings
