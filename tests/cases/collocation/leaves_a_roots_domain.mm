# A uniform u falls to zero at t = the integral of 1/(2 - sqrt(u)) over [0, 1] = 4 log 2 - 2.
domain x in [0, 1]
time to 2
field u
pde   u_t = u_xx - 2 + sqrt(u)
left  u_x = 0
right u_x = 0
initial u = 1

# Source: closed form.
#: run
#: expect time_is(4*log(2) - 2, 1e-6) and "line 5 is outside its domain" in warnings[0]
