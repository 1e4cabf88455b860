# Moving elements on a line, whose nodes keep their shares of the graph's length (Marlow, Hubbard
# and Jimack).
param r0 = 0.5, t0 = r0^2/6
domain x in [-r0, r0]
time from t0 to t0 + 1
field u
let spread = (t/t0)^(1/3)

pde     u_t = (u*u_x)_x
left    free
right   free
exact   u = max(0, 1 - (x/(r0*spread))^2)/spread
monitor sqrt(1 + u_x^2)
set     method = elements, cells = 20

# The ALE update is of second order, and recovery of first.
# Source: closed form; Marlow, Hubbard and Jimack (2011) (the orders).
#: run
#: expect near(domain[1], 0.5*25**(1/3), 3e-3)
#: run -s cells=40
#: expect near(runs[0].fields.u.error_rms/fields.u.error_rms, 4, 0.6)
#: run -s update=recovery
#: expect near(domain[1], 0.5*25**(1/3), 0.1)
#: run -s update=recovery -s cells=40
#: expect near(runs[2].fields.u.error_rms/fields.u.error_rms, 2, 0.3)
