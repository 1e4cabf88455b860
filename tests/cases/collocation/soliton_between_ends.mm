# A Korteweg-de Vries soliton, with two conditions on the right and one on the left.
domain x in [-12, 12]
time to 1
field u
let w = 2*sech(x - 4*t)^2
pde u_t + 6*u*u_x + u_xxx = 0
left u = w
right u = w
right u_x = w_x
exact u = w

# Source: closed form.
#: run
#: expect status == "finished" and not warnings and fields.u.error < 2e-5
