import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';
import type { Socket } from 'node:net';

/** Windows has no process groups, and ends a host's children with it. */
export const hasGroups: boolean = process.platform !== 'win32';

export function killGroup(child: ChildProcess): void {
  try {
    if (hasGroups && child.pid) process.kill(-child.pid, 'SIGKILL');
    else child.kill('SIGKILL');
  } catch {
    // Nothing is left of the group.
  }
}

// The reaper must outlast a signal that ends the host and that the child ignores.
const inShell = `trap '' TERM INT HUP QUIT USR2; read _; kill -9 "-$1"`;
const inNode = `for (const name of ['TERM', 'INT', 'HUP', 'QUIT', 'USR2']) process.on('SIG' + name, () => {});
process.stdin.resume().on('close', () => process.kill(-process.argv[1], 'SIGKILL'))`;

/**
 * Kills `child` when the host ends, however it ends. A child in an endless loop would never notice, so a
 * small process waits for its pipe from the host to close. Returns a function that stops that process.
 */
export function startOrphanReaper(child: ChildProcess): () => Promise<void> {
  if (!hasGroups || !child.pid) return async () => {};
  const [command, ...args] = existsSync('/bin/sh')
    ? ['/bin/sh', '-c', inShell, 'plugwell-keeper']
    : [process.execPath, '-e', inNode];
  const reaper = spawn(command!, [...args, String(child.pid)], {
    stdio: ['pipe', 'ignore', 'ignore'],
    env: {},
    detached: true,
  });
  const closed = new Promise<void>((resolve) => reaper.on('close', () => resolve()));
  reaper.on('error', (cause) => child.emit('error', cause));
  // Bun's is no socket, and does not keep the host alive.
  (reaper.stdin as Partial<Socket> | undefined)?.unref?.();
  reaper.unref();

  return () => {
    reaper.ref();
    reaper.kill('SIGKILL');
    return closed;
  };
}
