domain x in [0, 2]
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = table("../fuzz/table/table-1.csv")

#> 6:9: error: tests/wrong/../fuzz/table/table-1.csv covers [0, 1], but the domain is [0, 2]
