Maximize
 profit: 3 loaves + 5 cakes
Subject To
 flour: 0.5 loaves + 0.25 cakes <= 40
 oven: 2 loaves + 6 cakes <= 360
 order: loaves >= 30
End
