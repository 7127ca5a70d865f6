* Two mills ship flour to three bakeries at the least cost.
NAME          TRANSPORT
ROWS
 N  COST
 L  NORTH
 L  SOUTH
 G  HARBOUR
 G  MARKET
 G  STATION
COLUMNS
    N_HARB    COST               4.0   NORTH              1.0
    N_HARB    HARBOUR            1.0
    N_MARK    COST               6.0   NORTH              1.0
    N_MARK    MARKET             1.0
    N_STAT    COST               9.0   NORTH              1.0
    N_STAT    STATION            1.0
    S_HARB    COST               8.0   SOUTH              1.0
    S_HARB    HARBOUR            1.0
    S_MARK    COST               7.0   SOUTH              1.0
    S_MARK    MARKET             1.0
    S_STAT    COST               5.0   SOUTH              1.0
    S_STAT    STATION            1.0
RHS
    RHS       NORTH             50.0   SOUTH             70.0
    RHS       HARBOUR           30.0   MARKET            45.0
    RHS       STATION           35.0
BOUNDS
 UP BND       S_STAT            30.0
ENDATA
