# A steady solution keeps its mass, however long the run; and a slow source is not taken for rest.
param until = 1e30
param growth = 0
domain x in [-1, 1]
time to until
field u
pde u_t = (u*u_x + x*u)_x + growth*u
left free
right free
initial u = (1 - x^2)*(1 + x/3)
track mass = integral(u)
set cells = 40

# Source: closed form (the mass is 4/3 exp(growth t)).
#: run
#: expect status == "finished" and near(tracks.mass.last, 4/3, 1e-6)
#: run -s method=elements
#: expect status == "finished" and near(tracks.mass.last, 4/3, 2e-3) and not warnings
#: run -p growth=1e-9 -p until=1e9
#: expect near(tracks.mass.last, 4*e/3, 1e-4)
