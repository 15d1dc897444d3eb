kill @s
kill
tp ~ ~1 ~
team join red
tag @s add gone
teammsg gone
execute anchored eyes at @s run say wrong entity
