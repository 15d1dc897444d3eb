scoreboard players set b n 2
scoreboard players set a n -7
scoreboard players operation a n /= b n
execute if score a n matches -4 run say ok division rounds down
scoreboard players set a n -7
scoreboard players operation a n %= b n
execute if score a n matches 1 run say ok a remainder has the sign of the divisor
scoreboard players operation a n += b n
scoreboard players operation a n *= a n
scoreboard players operation a n -= b n
execute if score a n matches 7 run say ok sums and products
scoreboard players operation a n >< b n
execute if score a n matches 2 if score b n matches 7 run say ok swapped
scoreboard players operation a n > b n
scoreboard players operation b n < #zero n
execute if score a n matches 7 if score b n matches 0 if score #zero n matches 0 run say ok greatest and least
execute store success score #passed n run scoreboard players operation a n /= #zero n
execute if score #passed n matches 0 if score a n matches 7 run say ok no division by zero
scoreboard players operation @a n = a n
scoreboard players remove Bo n 2
scoreboard players operation #sum n += @a n
execute if score #sum n matches 12 run say ok many sources
scoreboard players set a n 2147483647
scoreboard players add a n 1
execute store result score b n run scoreboard players get a n
execute if score b n matches -2147483648 run say ok a score wraps
scoreboard players reset * n
execute store result score #count n run scoreboard players list
execute if score #count n matches 0 run say ok all are reset

scoreboard objectives add vote trigger
trigger vote
execute unless score @s vote matches 0.. run say ok a trigger starts locked
scoreboard players enable @s vote
trigger vote set 5
trigger vote add 1
scoreboard players enable @s vote
trigger vote add 10
execute if score @s vote matches 15 run say ok a trigger works once
scoreboard objectives remove vote
execute store result score #count n run scoreboard objectives list
execute if score #count n matches 1 run say ok an objective is removed
scoreboard objectives add hearts health
execute store success score #passed n run scoreboard players set @s hearts 1
execute if score #passed n matches 0 run say ok health is read-only
