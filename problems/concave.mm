# A support with three bays fills them in and becomes round. Nodes that move with the mass (k = 0)
# crowd into the bays until a triangle inverts; the area monitor (a large k) keeps the mesh valid.
param k = 1e6
let R = 0.5*(1 + 0.2*sin(3*angle))
domain x, y within R
time to 20
field u

pde      u_t = div(u*grad(u))
boundary free
initial  u = 1 - (x^2 + y^2)/R^2
monitor  u + k
track    mass = integral(u)
set      cells = 1024

# The similarity solution of mass M has the height sqrt(M/(4 pi t)).
# Source: closed form; Marlow, Hubbard and Jimack (2011) (the tangling).
#: run -s cells=300
#: expect status == "finished" and near(fields.u.max, sqrt(tracks.mass.first/(80*pi)), 3e-4)
#: run -s cells=300 -p k=0
#: expect exit == 3 and "about to invert" in message and t < 20
