# The terms of the front's equation cancel only to rounding, which is no cause for a warning.
scalar s
domain x in [0, s]
time to 1
field u
pde     u_t = u_xx
left    u = exp(t + 1) - 1
right   u = 0
ode     s_t = -at(u_x, s)
exact   u = exp(t + 1 - x) - 1
exact   s = t + 1

# Source: closed form.
#: run
#: expect warnings == [] and fields.u.error < 1e-5
