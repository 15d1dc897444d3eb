"""Prints, as JSON, what mcstatus makes of a loopback server's status, legacy ping and Query."""

import json
import sys

from mcstatus import JavaServer, LegacyServer

HOST = "127.0.0.1"

port, query_port = map(int, sys.argv[1:])
server = JavaServer(HOST, port, timeout=10, query_port=query_port)
query = server.query()
answers = {
    "status": server.status(),
    "legacy": LegacyServer(HOST, port, timeout=10).status(),
}
pings = {
    kind: [
        answer.version.name,
        answer.version.protocol,
        answer.motd.to_plain(),
        answer.players.online,
        answer.players.max,
    ]
    for kind, answer in answers.items()
}
print(json.dumps({**pings, "query": query.raw, "names": query.players.list}))
