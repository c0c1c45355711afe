import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';

/** No install takes this long. It ends the claims of other machines, and of process ids that were used again. */
const longestInstall = 24 * 60 * 60 * 1000;

/** A file beside a slot, which tells other installs that a process is still filling it. */
export class Claim {
  readonly #file: string;

  constructor(slot: string) {
    this.#file = `${slot}.busy`;
  }

  take(): void {
    writeFileSync(this.#file, `${process.pid} ${hostname()}`, { flag: 'wx' });
  }

  release(): void {
    rmSync(this.#file, { force: true });
  }

  get state(): 'none' | 'held' | 'abandoned' {
    const stats = statSync(this.#file, { throwIfNoEntry: false });
    if (!stats) return 'none';
    const [, pid, machine] = /^(\d+) (.*)$/.exec(readFileSync(this.#file, 'utf8')) ?? [];
    const hasEnded = machine === hostname() && !isRunning(Number(pid));
    return hasEnded || Date.now() - stats.mtimeMs > longestInstall ? 'abandoned' : 'held';
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as { code?: string }).code !== 'ESRCH';
  }
}
