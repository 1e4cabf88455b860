# A soliton of the Korteweg-de Vries equation keeps its shape as it travels at speed c.
param c = 4
domain x in [-12, 20] periodic
time to 2
field u

pde     u_t + 6*u*u_x + u_xxx = 0
exact   u = c/2*sech(sqrt(c)/2*(x - c*t))^2
track   mass = integral(u)

# The soliton is exact but for its tails at the ends, which stay below 1e-9.
# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 2e-5 and near(tracks.mass.last, 4, 2e-5)
