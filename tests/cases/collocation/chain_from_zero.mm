# Each field starts from nothing, driven by the square of the last, and is right at its own size.
domain x in [0, 1]
time to 1
field u, v, w
pde   u_t = u_xx + 1
pde   v_t = v_xx + 1e-9*u^2
pde   w_t = w_xx + v^2
left  u_x = 0, v_x = 0, w_x = 0
right u_x = 0, v_x = 0, w_x = 0
initial u = 0, v = 0, w = 0

# Source: closed form.
#: run -s estimate=off
#: expect near(fields.w.max, 1e-18/63, 1e-5*1e-18/63) and work.steps < 1000
