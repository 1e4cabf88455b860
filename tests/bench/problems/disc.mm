# The porous medium equation in the plane, from its similarity solution.
param r0 = 0.5, t0 = r0^2/8, span = 0.1
domain x, y within r0
time from t0 to t0 + span
field u
let spread = (t/t0)^(1/4)
pde u_t = div(u*grad(u))
boundary free
monitor 1
exact u = max(0, 1 - (x^2 + y^2)/(r0*spread)^2)/spread^2
