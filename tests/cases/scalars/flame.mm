# A ball of flame ignites late and then rests. Its rate is then rounding, which foretells nothing.
param seed = 1e-5
time to 2/seed
scalar u
ode u_t = u^2 - u^3
initial u = seed

# Source: closed form.
#: run
#: expect status == "finished" and near(scalars.u, 1, 1e-6) and work.steps < 2000
#: run -p seed=1e-3
#: expect status == "finished" and near(scalars.u, 1, 1e-6) and work.steps < 2000
