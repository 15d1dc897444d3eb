scoreboard players add #x n 1
