# A loaded string, with the velocity as a field in other units. Away from the ends u = t^2/2.
param c = 1
domain x in [0, 1]
time to 0.3
field u, v
pde   c*u_t = v
pde   v_t = c*(u_xx + 1)
left  u = 0
right u = 0
initial u = 0, v = 0

# Source: closed form.
#: run -s tol=1e-4
#: expect status == "finished" and near(fields.u.max, 0.045, 2e-5)
#: run -s tol=1e-4 -p c=1e6
#: expect near(fields.u.max, 0.045, 2e-5) and work.steps < 2*runs[0].work.steps
