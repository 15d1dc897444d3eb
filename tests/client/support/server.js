import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { until } from './wait.js'

const LOOPBACK = ['server-ip=127.0.0.1', 'server-port=0', 'online-mode=false', 'view-distance=3', 'spawn-monsters=false', 'spawn-animals=false']

/** A server's folder with these files in it. It goes, with every process started in it, when the test ends. */
export function makeFolder(t, files = {}) {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'skyholm-'))
  const folder = { dir, world: path.join(dir, 'worlds/world'), processes: [] }
  for (const [name, contents] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true })
    fs.writeFileSync(path.join(dir, name), contents)
  }
  t.after(async () => {
    await Promise.all(folder.processes.map((server) => server.signal('SIGKILL')))
    fs.rmSync(dir, { recursive: true })
  })
  return folder
}

/** A folder of `../shared/corpus`, or of wherever `SKYHOLM_CORPUS` points, if it is there. */
export function corpus(name) {
  const folder = path.join(process.env.SKYHOLM_CORPUS ?? path.join(import.meta.dirname, '../../../../shared/corpus'), name)
  return fs.existsSync(folder) && folder
}

export function runArguments(settings = []) {
  return [...LOOPBACK, ...settings].flatMap((setting) => ['--set', setting])
}

/** Starts the binary in a folder, and does not wait for it. */
export function launch(folder, args) {
  const child = spawn(process.env.SKYHOLM, args, { cwd: folder.dir })
  const server = {
    child,
    log: '',
    errors: '',
    exited: once(child, 'close').then(([status]) => status),
    /** Types a console command, and waits for its answer. */
    run(command, answer) {
      const from = server.log.length
      child.stdin.write(`${command}\n`)
      return server.logged(answer, from)
    },
    logged: (pattern, from = 0) =>
      until(pattern, () => server.log.slice(from).match(pattern)).catch((error) => {
        throw new Error(`${error.message} in:\n${server.log}${server.errors}`)
      }),
    stop() {
      child.stdin.write('stop\n')
      return server.exited
    },
    signal(name) {
      child.kill(name)
      return server.exited
    },
  }
  child.stdout.setEncoding('utf8').on('data', (text) => (server.log += text))
  child.stderr.setEncoding('utf8').on('data', (text) => (server.errors += text))
  folder.processes.push(server)
  return server
}

/** Serves on a free loopback port, offline unless the settings say otherwise. */
export async function start(folder, settings) {
  const server = launch(folder, ['run', ...runArguments(settings), 'nogui'])
  server.port = Number((await server.logged(/Starting Minecraft server on 127\.0\.0\.1:(\d+)/))[1])
  await server.logged(/\]: Done \(\d+\.\d{3}s\)! For help, type "help"\n/)
  return server
}
