# Nothing yet.

#> error: there is nothing to solve; declare a 'field' or a 'scalar'
