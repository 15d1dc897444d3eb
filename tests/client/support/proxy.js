// A proxy's side of each kind of forwarding, written from the protocols' descriptions. It relays one backend.

import assert from 'node:assert/strict'
import { createHmac } from 'node:crypto'
import { once } from 'node:events'
import net from 'node:net'
import { bytes, frame, varInt } from './sockets.js'

function readVarInt(buffer) {
  const size = buffer.findIndex((byte) => byte < 0x80) + 1
  return { size, value: buffer.subarray(0, size).reduceRight((sum, byte) => sum * 0x80 + (byte & 0x7f), 0) }
}

/** Takes one uncompressed packet off a socket that is not flowing. */
async function readPacket(socket) {
  const read = async (count) => {
    for (;;) {
      const data = socket.read(count)
      if (data) return data
      await once(socket, 'readable')
    }
  }
  let prefix = await read(1)
  while (prefix.at(-1) >= 0x80) prefix = bytes(prefix, await read(1))
  return read(readVarInt(prefix).value)
}

/** Listens on loopback. Each client gets a connection to the server, which `greet` begins, and is then relayed. */
export async function mockProxy(t, server, ...greetings) {
  const listener = net.createServer(async (client) => {
    const backend = net.connect(server.port, '127.0.0.1')
    for (const socket of [client, backend]) {
      socket.setNoDelay().on('error', () => {})
      t.after(() => socket.destroy())
    }
    for (const greet of greetings) await greet(client, backend)
    client.pipe(backend).pipe(client)
  })
  await once(listener.listen(0, '127.0.0.1'), 'listening')
  t.after(() => listener.close())
  return { port: listener.address().port }
}

export function velocity({ secret, address, uuid, name, properties, version = 4, idOffset = 0, tamper = (data) => data }) {
  return async (client, backend) => {
    backend.write(bytes(frame(await readPacket(client)), frame(await readPacket(client))))
    const request = await readPacket(backend)
    const id = readVarInt(request.subarray(1))
    assert.deepEqual(request, bytes([4], varInt(id.value), frame('velocity:player_info'), [4]))
    const encoded = properties.map((own) => bytes(frame(own.name), frame(own.value), own.signature ? bytes([1], frame(own.signature)) : [0]))
    const data = bytes([version], frame(address), Buffer.from(uuid.replaceAll('-', ''), 'hex'), frame(name), [properties.length], ...encoded)
    backend.write(frame([2], varInt(id.value + idOffset), [1], createHmac('sha256', secret).update(data).digest(), tamper(data)))
  }
}

export function bungeecord({ address, uuid, properties }) {
  return async (client, backend) => {
    await readPacket(client)
    const host = ['localhost', address, uuid.replaceAll('-', ''), ...(properties ? [JSON.stringify(properties)] : [])].join('\0')
    backend.write(frame([0], varInt(763), frame(host), [0x63, 0xdd, 2]))
  }
}

/** A load balancer, which puts a header before the client's own bytes. */
export function balancer(header) {
  return (_client, backend) => backend.write(header)
}

export function proxyV2(command, family, hex) {
  const body = Buffer.from(hex.replaceAll(' ', ''), 'hex')
  return bytes(Buffer.from('0d0a0d0a000d0a515549540a', 'hex'), [command, family, 0, body.length], body)
}
