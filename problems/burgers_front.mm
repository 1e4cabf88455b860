# A front of Burgers' equation, about 8*eps wide, travels at speed 1/2.
param eps = 1e-3
domain x in [0, 1]
time to 1
field u
let wave = 0.5 - 0.5*tanh((x - 0.5*t - 0.25)/(4*eps))

pde     u_t + (u^2/2)_x = eps*u_xx
left    u = wave
right   u = wave
exact   u = wave

# The exact solution gives the initial data and the answer.
# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 1e-5
#: run -p eps=1e-4
#: expect status == "finished" and fields.u.error < 1e-5
