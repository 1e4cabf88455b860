# The source-type solution of the thin-film equation, which is zero outside its drop.
domain x in [-3, 3]
time from 1 to 2
field h
pde   h_t + (h*h_xxx)_x = 0
left  h_x = 0, h_xxx = 0
right h_x = 0, h_xxx = 0
exact h = max(0, 4 - x^2/t^0.4)^2/120/t^0.2

# Source: closed form.
#: run -s tol=1e-5 -s estimate=off
#: expect status == "finished" and fields.h.error < 1e-3 and near(fields.h.max, 2/15/2**0.2, 1e-4)
#: expect "dips below zero" in warnings[0]
