# Blow-up from a lopsided profile that is read from a file.
domain x in [0, 1]
field u

pde     u_t = u_xx + u^3
left    u = 0
right   u = 0
initial u = table("table_data.csv")

# The table holds 100*x*(1 - x)*exp(-x) at 201 points. The time and the place are the formula's.
# Source: tests/reference/blow_up.py.
#: run
#: expect status == "singular" and time_is(1.997213170e-3, 1e-6)
#: expect near(singularity.positions[0], 0.3872751264, 1e-4)
