execute if score #x n matches 44 run return 7
scoreboard players set #x n 0
