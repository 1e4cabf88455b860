# A Korteweg-de Vries soliton crosses the seam. Nothing damps the short waves, which must not
# shorten the steps.
domain x in [-15, 15] periodic
time to 1
field u
pde u_t + 6*u*u_x + u_xxx = 0
exact u = 2*sech(x - 13 - 4*t)^2 + 2*sech(x + 17 - 4*t)^2
set method = differences

# Source: closed form.
#: run -s tol=1e-4 -s cells=100
#: expect fields.u.error < 0.02 and work.steps < 3000
