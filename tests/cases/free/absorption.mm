# A constant sink turns the front back, and extinguishes the solution at t = 16^(3/4) = 8.
param until = 6
domain x in [-sqrt(67.5), sqrt(67.5)]
time from 1 to until
field u
pde u_t = (u*u_x)_x - 1
left free
right free
exact u = max(0, 12/t^(1/3) - 3*t/4 - x^2/(6*t))

# Source: closed form.
#: run -s tol=1e-5
#: expect near(domain[1], sqrt(72*6**(2/3) - 162), 2e-4) and fields.u.error < 5e-5
#: run -s method=elements -s cells=80
#: expect near(domain[1], sqrt(72*6**(2/3) - 162), 1e-2) and fields.u.error < 5e-3
#: run -p until=10 -s tol=1e-4
#: expect status == "singular" and time_is(8, 1e-4)
