\Problem name: TRANSPORT
Minimize
 obj: + 4 N_HARB + 6 N_MARK + 9 N_STAT + 8 S_HARB + 7 S_MARK + 5 S_STAT
Subject To
 NORTH: + 1 N_HARB + 1 N_MARK + 1 N_STAT <= 50
 SOUTH: + 1 S_HARB + 1 S_MARK + 1 S_STAT <= 70
 HARBOUR: + 1 N_HARB + 1 S_HARB >= 30
 MARKET: + 1 N_MARK + 1 S_MARK >= 45
 STATION: + 1 N_STAT + 1 S_STAT >= 35
Bounds
 0 <= S_STAT <= 30
End
