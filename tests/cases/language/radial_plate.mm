# Fourth order in a disc, with regularity implied.
domain r in [0, 1] radial 2
time to 1
field u
let g = r^4 - 64*t
pde u_t = -lap(lap(u))
right u = g, u_r = g_r
exact u = g

# Source: closed form.
#: run
#: expect status == "finished" and fields.u.error < 2e-5 and not warnings
