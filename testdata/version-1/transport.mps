NAME          TRANSPORT
ROWS
 N  COST
 L  NORTH
 L  SOUTH
 G  HARBOUR
 G  MARKET
 G  STATION
COLUMNS
    N_HARB    COST                 4
    N_HARB    NORTH                1
    N_HARB    HARBOUR              1
    N_MARK    COST                 6
    N_MARK    NORTH                1
    N_MARK    MARKET               1
    N_STAT    COST                 9
    N_STAT    NORTH                1
    N_STAT    STATION              1
    S_HARB    COST                 8
    S_HARB    SOUTH                1
    S_HARB    HARBOUR              1
    S_MARK    COST                 7
    S_MARK    SOUTH                1
    S_MARK    MARKET               1
    S_STAT    COST                 5
    S_STAT    SOUTH                1
    S_STAT    STATION              1
RHS
    RHS       NORTH               50
    RHS       SOUTH               70
    RHS       HARBOUR             30
    RHS       MARKET              45
    RHS       STATION             35
BOUNDS
 UP BND       S_STAT              30
ENDATA
