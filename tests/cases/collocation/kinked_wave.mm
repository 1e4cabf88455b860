# A string falls from rest between fixed ends, so a kink in u_t runs in from each. Until they meet,
# the middle falls freely, and behind a kink u = t*x - x^2/2.
domain x in [0, 1]
time to 0.3
field u
pde   u_tt = u_xx + 1
left  u = 0
right u = 0
initial u = 0, u_t = 0
track middle = at(u, 0.5)
track behind = at(u, 0.1)

# Source: closed form.
#: run -s tol=1e-4
#: expect near(tracks.middle.last, 0.045, 5e-6) and near(tracks.behind.last, 0.025, 5e-6)
