# The maximum over the domain feeds the equation.
domain x in [0, 1]
time to 1
field u
pde u_t = u_xx + max(u)*cos(x - 0.5)
left u = cos(0.5)
right u = cos(0.5)
exact u = cos(x - 0.5)

# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 2e-5 and not warnings
