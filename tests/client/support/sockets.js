import net from 'node:net'
import { until } from './wait.js'

export function varInt(value) {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...varInt(value >>> 7)]
}

export function bytes(...parts) {
  return Buffer.concat(parts.map((part) => Buffer.from(part)))
}

/** The parts after their length: a packet, or a string. */
export function frame(...parts) {
  const body = bytes(...parts)
  return bytes(varInt(body.length), body)
}

/** A loopback socket that gathers what it is sent in `received`. */
export function open(t, port) {
  const socket = net.connect(port, '127.0.0.1').setNoDelay().on('error', () => {})
  socket.received = Buffer.alloc(0)
  socket.on('data', (data) => (socket.received = bytes(socket.received, data)))
  t.after(() => socket.destroy())
  return socket
}

/** Sends a request on a new socket, and gives all that came back before the server closed it. */
export async function exchange(t, port, request) {
  const socket = open(t, port)
  socket.write(request)
  await until(`the close after ${request.toString('hex', 0, 24)}`, () => socket.closed)
  return socket.received
}

/** A whole status ping, after which the server closes. */
export function statusPing(host = 'localhost') {
  return bytes(frame([0], varInt(763), frame(host), [0, 0, 1]), frame([0]), frame([1], Buffer.alloc(8)))
}
