# Two fronts of Burgers' equation travel at different speeds and merge.
param eps = 1e-3
domain x in [0, 1]
time to 1
field u
let a = -(x - 0.5 + 4.95*t)/(20*eps)
let b = -(x - 0.5 + 0.75*t)/(4*eps)
let c = -(x - 0.375)/(2*eps)
let top = max(a, max(b, c))  # keeps the exponentials in range
let waves = (0.1*exp(a - top) + 0.5*exp(b - top) + exp(c - top))/
            (exp(a - top) + exp(b - top) + exp(c - top))

pde     u_t + (u^2/2)_x = eps*u_xx
left    u = waves
right   u = waves
exact   u = waves

# The exact solution gives the initial data and the answer.
# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 1e-5
