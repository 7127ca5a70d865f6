\ A pottery plans its week: how many mugs, bowls, tiles and vases earn the most?
Maximize
 profit: 7 mug + 9 bowl + 4 tile + 10 vase
Subject To
 clay:  2 mug + 3 bowl +   tile + 4 vase <= 120
 wheel: 3 mug + 2 bowl          + 3 vase <= 100
 kiln:    mug + 2 bowl + 2 tile + 3 vase <= 100
 glaze:   mug +   bowl +   tile +   vase <= 80
Bounds
 tile <= 40
End
