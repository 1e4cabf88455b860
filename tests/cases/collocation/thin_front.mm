# A bistable front of width 1e-5 travels over ten thousand of its widths.
domain x in [0, 1]
time to 1
param e = 1e-5
field u
pde u_t = e*u_xx + u*(1 - u)*(u - 0.25)/e
left u_x = 0
right u_x = 0
exact u = 0.5 - 0.5*tanh((x - 0.2 - t*0.5/sqrt(2))/(2*sqrt(2)*e))

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and fields.u.error < 1e-5
