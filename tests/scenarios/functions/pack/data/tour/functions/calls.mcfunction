scoreboard players set #x n 5
function #tour:both
execute if score #x n matches 11 run say ok a tag runs each function once and in order
execute as @a run function tour:inner/double
execute if score #x n matches 44 run say ok a function runs for each branch
execute store result score #got n run function tour:inner/early
execute if score #got n matches 7 if score #x n matches 44 run say ok return ends a function with its result
function tour:inner/early
say ok return ends only its own function
scoreboard players set #x n 0
function tour:inner/count
execute if score #x n matches 3000 run say ok a loop of thousands of calls
execute store result score #count n run schedule function tour:inner/double 1d
schedule function tour:inner/double 2d append
execute store result score #count n run schedule clear tour:inner/double
execute if score #count n matches 2 run say ok schedules are cleared
execute as @e[type=!player] run function tour:inner/rename
execute store result score #count n if entity @e[name=Renamed,tag=renamed]
execute if score #count n matches 3 run say ok an entity is still itself after a change to its data
execute as @e[type=armor_stand] run function tour:inner/vanish
execute unless entity @e[type=armor_stand] run say ok a function outlives its entity
