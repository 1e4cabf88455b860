# Section 2.2.
param p = 3, q = 2, A = 20, B = 20
domain x in [0, 1]
field u, v
pde u_t = u_xx + v^p
pde v_t = v_xx + u^q
left  u = 0
left  v = 0
right u = 0
right v = 0
initial u = A*sin(pi*x)
initial v = B*sin(pi*x)
