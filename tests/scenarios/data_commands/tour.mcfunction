# Run as and at a player. Each step builds on the last, and each `append` records that one has had its effect.
data merge storage t:tour {passed:[],word:"skyholm",spare:1}
data remove storage t:tour spare
data modify storage t:tour word set string storage t:tour word 0 3
execute unless data storage t:tour spare if data storage t:tour {word:"sky"} run data modify storage t:tour passed append value data

setblock ~2 ~ ~ barrel
item replace block ~2 ~ ~ container.0 with apple 2
item modify block ~2 ~ ~ container.0 t:more
clone ~2 ~ ~ ~2 ~ ~ ~4 ~ ~ replace move
item replace entity @s weapon from block ~4 ~ ~ container.0
execute if block ~2 ~ ~ air if entity @s[nbt={SelectedItem:{Count:4b}}] run data modify storage t:tour passed append value item
execute store result block ~4 ~ ~ Items[0].Count byte 3 run clear @s apple 0
execute if data block ~4 ~ ~ Items[{Count:12b}] unless blocks ~4 ~ ~ ~4 ~ ~ ~2 ~ ~ all run data modify storage t:tour passed append value block
execute if loaded ~ ~ ~ if biome ~ ~ ~ plains positioned ~4 ~9 ~ positioned over ocean_floor if block ~ ~-1 ~ barrel if predicate t:low run data modify storage t:tour passed append value place

execute positioned ~ ~ ~3 summon wolf run data modify entity @s Owner set from entity @p UUID
attribute @e[type=wolf,limit=1] generic.max_health base set 40
execute store result entity @e[type=wolf,limit=1] Health float 0.5 run attribute @e[type=wolf,limit=1] generic.max_health get
damage @e[type=wolf,limit=1] 5 magic by @s
execute as @e[type=wolf,nbt={Health:15f}] on attacker if entity @s[level=0,predicate=t:low] run data modify storage t:tour passed append value damage

summon boat ~ ~ ~-3
ride @e[type=wolf,limit=1] mount @e[type=boat,limit=1]
execute as @e[type=boat] on passengers on vehicle on controller on owner if entity @s[type=player] run data modify storage t:tour passed append value ride
summon item ~ ~5 ~ {Item:{id:stick,Count:1b}}
data modify entity @e[type=item,limit=1] Thrower set from entity @s UUID
execute as @e[type=item] on origin store success storage t:tour thrown byte 1 if entity @s[type=player]
execute as @e[type=wolf] on leasher run data remove storage t:tour thrown
execute as @e[type=wolf] on target run data remove storage t:tour thrown
execute if data storage t:tour {thrown:1b} run data modify storage t:tour passed append value origin
