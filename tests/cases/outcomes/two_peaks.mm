# Mirror images blow up together, although rounding lets one win in the end.
param tilt = 0
domain x in [0, 2]
field u
pde     u_t = u_xx + u^3
left    u = 0
right   u = 0
initial u = 20*sin(pi*x)*(1 + tilt*x)
set tol = 1e-4

# Source: closed form (by scaling and symmetry).
#: run
#: expect len(singularity.positions) == 2 and near(singularity.positions[0], 0.5, 1e-4)
#: expect near(singularity.positions[1], 1.5, 1e-4) and near(fields.u.rate, -0.5, 0.005)
#: run -p tilt=0.01
#: expect len(singularity.positions) == 1 and near(singularity.positions[0], 1.5, 0.01)
