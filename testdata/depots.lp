\ Which depots to open, and how much each ships to three towns.
Minimize
 cost: 90 north + 70 south + 110 east
   + 2 n1 + 4 n2 + 5 n3 + 5 s1 + 2 s2 + 4 s3 + 4 e1 + 3 e2 + 1 e3
Subject To
 town1: n1 + s1 + e1 = 25
 town2: n2 + s2 + e2 = 20
 town3: n3 + s3 + e3 = 30
 north_open: n1 + n2 + n3 - 50 north <= 0
 south_open: s1 + s2 + s3 - 40 south <= 0
 east_open: e1 + e2 + e3 - 60 east <= 0
Binaries
 north south east
End
