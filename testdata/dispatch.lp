\ Two plants share a load. Each costs more for each further unit, and they draw on one fuel market.
Minimize
 cost: 20 coal + 30 gas + [ 0.4 coal ^ 2 + 0.2 coal * gas + 0.2 gas ^ 2 ] / 2
Subject To
 load: coal + gas = 100
Bounds
 coal <= 80
 gas <= 80
End
