# The similarity solution of the porous medium equation in the plane, on triangles that keep their
# shares of the area. For n > 1 its slope is infinite at the front.
param n = 1, r0 = 0.5, t0 = r0^2*n/(2*(2 + 2*n))
domain x, y within r0
time from t0 to t0 + 0.1
field u
let spread = (t/t0)^(1/(2 + 2*n))

pde      u_t = div(u^n*grad(u))
boundary free
exact    u = max(0, 1 - (x^2 + y^2)/(r0*spread)^2)^(1/n)/spread^2
monitor  1
track    mass = integral(u)
set      cells = 1024

# Source: closed form; Marlow, Hubbard and Jimack (2011) (the order).
#: run
#: expect fields.u.error_rms < 4e-4 and near(tracks.mass.last/tracks.mass.first, 1, 1e-4)
#: run -s cells=256
#: expect fields.u.error_rms > 3.5*runs[0].fields.u.error_rms
#: run -p n=3 -s cells=256
#: expect near(fields.u.max, (1 + 0.1/0.046875)**-0.25, 5e-3)
