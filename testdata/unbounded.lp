\ The pottery may buy clay, and nothing limits how much, or how many mugs it sells.
Maximize
 profit: 7 mug + 9 bowl - 2 bought
Subject To
 clay: 2 mug + 3 bowl - bought <= 120
Bounds
 bowl <= 25
End
