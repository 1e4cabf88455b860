# u = a sin(pi x), with a_t = a^3/2 - pi^2 a, from just above the unstable state a = sqrt(2) pi.
domain x in [0, 1]
field u
pde     u_t = u_xx + u*integral(u^2)
left    u = 0
right   u = 0
initial u = pi*sqrt(2*(1 + 1e-4))*sin(pi*x)

# Source: closed form.
#: run
#: expect time_is(log(1 + 1e4)/(2*pi**2), 1e-5)
