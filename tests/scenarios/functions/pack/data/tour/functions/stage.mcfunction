# The other functions run after this one, as and at Ada. Each must say every line that begins with "ok", in order,
# and nothing else.
scoreboard objectives add n dummy
tp Ada 0.5 -60 0.5 0 0
tp Bo 10.5 -60 0.5 90 30
summon pig 4.5 -60 0.5 {NoAI:1b,Tags:["a","b"],CustomName:'{"text":"Sir Oink, Esq]"}'}
summon skeleton 0.5 -60 6.5 {NoAI:1b,Tags:["a"],Invulnerable:1b}
summon armor_stand -20.5 -60 0.5 {NoGravity:1b,Marker:1b,Tags:["probe"]}
