\ The pottery has promised more pieces than its clay can make.
Maximize
 profit: 7 mug + 9 bowl + 4 tile
Subject To
 clay:    2 mug + 3 bowl +   tile <= 120
 kiln:      mug + 2 bowl + 2 tile <= 300
 promise:   mug +   bowl          >= 55
Bounds
 tile >= 20
End
