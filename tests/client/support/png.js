import assert from 'node:assert/strict'
import fs from 'node:fs'
import zlib from 'node:zlib'

/** Decodes an unfiltered RGBA file by the PNG specification, sharing no code with what wrote it. */
export function readPng(path) {
  const bytes = fs.readFileSync(path)
  assert.equal(bytes.toString('latin1', 0, 8), '\x89PNG\r\n\x1a\n')
  const chunks = []
  for (let at = 8; at < bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    const chunk = bytes.subarray(at + 4, at + 8 + bytes.readUInt32BE(at))
    // A gzip file ends in the same CRC-32, and then the length.
    assert.equal(bytes.readUInt32BE(at + 4 + chunk.length), zlib.gzipSync(chunk).subarray(-8).readUInt32LE())
    chunks.push({ type: chunk.toString('latin1', 0, 4), data: chunk.subarray(4) })
  }
  assert.match(chunks.map(({ type }) => type).join(), /^IHDR(,IDAT)+,IEND$/)
  const [width, height] = [0, 4].map((at) => chunks[0].data.readUInt32BE(at))
  assert.deepEqual([...chunks[0].data.subarray(8)], [8, 6, 0, 0, 0])
  const rows = zlib.inflateSync(Buffer.concat(chunks.slice(1).map(({ data }) => data)))
  const stride = 1 + 4 * width
  assert.equal(rows.length, stride * height)
  for (let y = 0; y < height; y++) assert.equal(rows[y * stride], 0, 'a filter')

  const at = (x, y) => [...rows.subarray(y * stride + 1 + 4 * x, y * stride + 5 + 4 * x)]
  /** The column and row of each pixel that is not empty. */
  const painted = () => Array.from({ length: width * height }, (_, index) => [index % width, Math.floor(index / width)]).filter(([x, y]) => at(x, y)[3] > 0)
  return { size: [width, height], at, painted }
}
