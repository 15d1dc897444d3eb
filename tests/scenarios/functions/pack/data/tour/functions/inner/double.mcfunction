scoreboard players operation #x n += #x n
