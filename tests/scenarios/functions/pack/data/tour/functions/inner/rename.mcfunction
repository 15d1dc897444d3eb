data merge entity @s {CustomName:'"Renamed"'}
tag @s add renamed
