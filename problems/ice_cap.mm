# An ice cap spreads under its own weight (Halfar).
domain r in [0, 1] radial 2
time from 1 to 2
field u

pde     u_t = div(u^5*u_r^3)
right   free
initial u = (7/(4*cbrt(18))*(1 - r^(4/3)))^(3/7)

# The margin goes as t^(1/18) and the height as t^(-1/9), both to rounding error.
# Source: closed form.
#: run
#: expect near(domain[1], 2**(1/18), 1e-12)
#: expect near(fields.u.max, (7/4/18**(1/3))**(3/7)*2**(-1/9), 1e-12)
