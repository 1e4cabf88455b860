# A wall's value jumps.
domain x in [0, 1]
field u
time to 1.5
pde u_t = u_xx
left u = if(t < 1, 0, 1)
right u_x = 0
initial u = 0

# Source: closed form.
#: run -s method=differences -s tol=1e-3
#: expect status == "finished"
#: expect near(fields.u.min, 1 - 4/pi*exp(-pi**2/8), 1e-3)
