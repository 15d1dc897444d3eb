tag @s add chosen
execute store result score #count n run tag @e[type=!armor_stand] add chosen
execute if score #count n matches 3 run say ok tags are added once
tag @e[type=pig] remove a
execute store result score #count n run tag @e[type=pig] list
execute if score #count n matches 2 if entity @e[tag=b,tag=!a] run say ok a tag is removed

team add red
team add blue "The Blues"
execute as @e[type=pig] run team join red
team join red @a
team join blue Bo
execute store result score #count n run team list red
execute if score #count n matches 2 if entity @a[team=blue,name=Bo] run say ok one team each
team leave Bo
team empty red
execute unless entity @e[team=!] run say ok teams are left
team remove blue
execute store result score #count n run team list
execute if score #count n matches 1 run say ok a team is removed

bossbar add tour:bar "Bar"
execute store result bossbar tour:bar max run scoreboard players set #count n 8
execute store result bossbar tour:bar value if entity @a
bossbar set tour:bar players @a[name=Bo]
execute store result score #max n run bossbar get tour:bar max
execute store result score #value n run bossbar get tour:bar value
execute store result score #count n run bossbar get tour:bar players
execute if score #max n matches 8 if score #value n matches 2 if score #count n matches 1 run say ok a bar is stored in
bossbar remove tour:bar
execute store result score #count n run bossbar list
execute if score #count n matches 0 run say ok a bar is removed
