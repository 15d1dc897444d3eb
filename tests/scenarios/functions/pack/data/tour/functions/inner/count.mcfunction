execute if score #x n matches 3000.. run return 0
scoreboard players add #x n 1
function tour:inner/count
scoreboard players add #unwound n 1
