# Keller-Segel chemotaxis in a ball: cells u climb the gradient of their own signal v, and collapse.
domain r in [0, 1] radial 3
field u, v

pde     u_t = div(grad(u) - u*grad(v))
pde     0 = lap(v) + u
right   u_r = u*v_r
right   v = 0
initial u = 240*sqrt(17)/(1 + 16*r^2)^2.5  # this height meets the condition at the wall
track   mass = integral(u)

# The mass is 80/17, and u tends slowly to a similarity solution that grows as 1/(T - t).
# Source: tests/reference/blow_up.py; closed form.
#: run
#: expect status == "singular" and time_is(1.6954083e-3, 1e-6, 1e-7)
#: expect near(tracks.mass.last, 80/17, 1e-4) and near(fields.u.rate, -1, 0.03)
