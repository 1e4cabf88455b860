# A nonlinear flux blows up at the wall, where scaling gives u ~ (T - t)^(-1/2).
domain x in [0, 1]
field u
pde u_t = u_xx
left u_x = 0
right u_x = u^2
initial u = 1 + x^2*0.5

# Source: closed form (by scaling).
#: run
#: expect status == "singular" and singularity.positions == [1]
#: expect near(fields.u.rate, -0.5, 1e-3) and near(singularity.width_rate, 0.5, 1e-3)
