execute as Bo if entity @s[name=Bo] if entity @a[name=Ada,distance=..0.1] run say ok as keeps the place
execute at Bo if entity @s[name=Ada] if entity @a[name=Bo,distance=..0.1] run say ok at keeps the entity
execute at Bo run tp @e[tag=probe] ~ ~ ~ ~ ~
execute if entity @e[tag=probe,y_rotation=90,x_rotation=30] run say ok at takes the look
execute positioned as Bo run tp @e[tag=probe] ~ ~ ~ ~ ~
execute at Bo if entity @e[tag=probe,distance=..0.01,y_rotation=0] run say ok positioned as keeps the look
execute positioned 3 -58 3 positioned ~1 ~ ~ run tp @e[tag=probe] ~ ~ ~
execute if entity @e[tag=probe,x=4.5,y=-58,z=3.5,distance=..0.01] run say ok positioned
execute rotated 90 0 run tp @e[tag=probe] ^ ^ ^2
execute if entity @e[tag=probe,x=-1.5,y=-60,z=0.5,distance=..0.01] run say ok rotated
execute rotated as Bo rotated ~90 0 run tp @e[tag=probe] ^ ^ ^2
execute if entity @e[tag=probe,x=0.5,y=-60,z=-1.5,distance=..0.01] run say ok rotated as
execute facing 3.5 -56 0.5 run tp @e[tag=probe] ^ ^ ^5
execute if entity @e[tag=probe,x=3.5,y=-56,z=0.5,distance=..0.01] run say ok facing
execute facing entity Bo feet run tp @e[tag=probe] ^ ^ ^3
execute if entity @e[tag=probe,x=3.5,y=-60,z=0.5,distance=..0.01] run say ok facing feet
execute anchored eyes facing entity Bo eyes run tp @e[tag=probe] ^ ^ ^3
execute if entity @e[tag=probe,x=3.5,y=-58.38,z=0.5,distance=..0.01] run say ok eye to eye
execute anchored eyes run tp @e[tag=probe] ~ ~ ~
execute if entity @e[tag=probe,distance=..0.01] run say ok an anchor moves only local coordinates
execute anchored eyes positioned ^ ^ ^ positioned ^ ^ ^ run tp @e[tag=probe] ~ ~ ~
execute if entity @e[tag=probe,x=0.5,y=-58.38,z=0.5,distance=..0.01] run say ok positioned drops the anchor
execute positioned -1.25 -58.5 2.75 align xz run tp @e[tag=probe] ~ ~ ~
execute if entity @e[tag=probe,x=-2,y=-58.5,z=2,distance=..0.01] run say ok align
execute in the_nether if dimension minecraft:the_nether unless dimension overworld run say ok in
execute in the_nether if entity @e[distance=..100] run say wrong dimension
execute unless entity @e[type=pig] run say wrong unless
execute if entity Nobody run say wrong name

tp @e[type=pig] 4.5 -60 0.5 facing entity Ada
execute if entity @e[type=pig,y_rotation=89..91,x_rotation=-1..1] run say ok a mob faces feet
tp @e[type=pig] 2.12 -60 0.5 facing entity Ada eyes
execute if entity @e[type=pig,x_rotation=-46..-44] run say ok a mob faces eyes
teleport @e[type=pig] @e[type=skeleton,limit=1]
execute at @e[type=skeleton] if entity @e[type=pig,distance=..0.01] run say ok a mob goes to a mob

execute store result score #count n store success score #passed n if entity @e[tag=a]
execute if score #count n matches 2 if score #passed n matches 1 run say ok store result and success
execute store success score #passed n store result score #count n run tag @s remove absent
execute if score #count n matches 0 if score #passed n matches 0 run say ok a failure stores 0
execute store result score #never n if entity @e[type=cow] run time query day
execute unless score #never n matches -2147483648.. run say ok a branch that ends stores nothing
time set 1234
execute as @a store result score @s n run time query daytime
execute if score Bo n matches 1234 if score Ada n = Bo n run say ok each branch stores its own
scoreboard players set #once n 0
execute as @a if score #once n matches 0 run scoreboard players add #once n 1
execute if score #once n matches 2 run say ok every branch is tested before any runs
execute if score #once n < Bo n if score #once n <= Bo n if score Bo n > #once n if score Bo n >= Ada n run say ok compared
execute if score Bo n < Ada n run say wrong less
execute if score #never n = #never n run say wrong missing
