domain x in [0, 1] periodic
field complex psi
pde i*psi_t = psi_xx
initial psi = 1
track top = max(psi)
param i = 1

#> 5:17: error: 'psi' is complex, where a real number is needed; use abs(...), re(...) or im(...)
#> 6:7: error: with a complex field, 'i' is the imaginary unit; choose another name
