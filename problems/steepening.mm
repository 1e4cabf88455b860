# A mound with a finite slope at its edge steepens there, and tends to the similarity solution of
# the same mass. k = 0 moves the nodes with the mass, and a large k keeps the triangles' areas.
param k = 1e6
domain x, y within 0.5
time to 25
field u

pde      u_t = div(u^3*grad(u))
boundary free
initial  u = 1 - 4*(x^2 + y^2)
monitor  u + k
set      cells = 1024

# That solution has the height (32 t)^(-1/4).
# Source: closed form; Marlow, Hubbard and Jimack (2011) (the crowding).
#: run -s cells=256
#: expect near(fields.u.max, 800**-0.25, 2e-3)
#: run -s cells=256 -p k=0
#: expect near(fields.u.max, 800**-0.25, 2e-3) and mesh.min_width < 0.8*runs[0].mesh.min_width
