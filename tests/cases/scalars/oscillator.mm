# With an algebraic scalar, and a stop that holds only for a moment near each crest.
param level = 2
time to 100
scalar y, energy
ode y_tt = -y
ode energy^3 + energy = 2*(y^2 + y_t^2)
initial y = 0
initial y_t = 1
stop y > level

# Source: closed form.
#: run
#: expect status == "finished" and near(scalars.y, sin(100), 3e-6) and near(scalars.energy, 1, 3e-6)
#: run -p level=0.99999
#: expect status == "stopped" and near(t, asin(0.99999), 1e-5)
