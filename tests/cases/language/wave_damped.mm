# Strong damping puts a second derivative on u_t.
domain x in [0, 1]
time to 1
field u
let f = cos(t)*sin(2*x + 1)
pde u_tt - u_xx - u_xxt = f_tt - f_xx - f_xxt
left u = f
right u_x = f_x
exact u = f

# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 2e-5 and not warnings
