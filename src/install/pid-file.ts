import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { codeOf } from '../files/error-code.js';

/** Longer than any install. It expires the files of other machines, and those whose pid was reused. */
const maxInstallTime = 24 * 60 * 60 * 1000;

/** A file beside a version folder, which tells other installs that a process is still writing to it. */
export class PidFile {
  readonly #file: string;

  constructor(versionFolder: string) {
    this.#file = `${versionFolder}.busy`;
  }

  create(): void {
    writeFileSync(this.#file, `${process.pid} ${hostname()}`, { flag: 'wx' });
  }

  remove(): void {
    rmSync(this.#file, { force: true });
  }

  get state(): 'none' | 'running' | 'abandoned' {
    const stats = statSync(this.#file, { throwIfNoEntry: false });
    if (!stats) return 'none';
    const [, pid, machine] = /^(\d+) (.*)$/.exec(readFileSync(this.#file, 'utf8')) ?? [];
    const hasEnded = machine === hostname() && !isRunning(Number(pid));
    return hasEnded || Date.now() - stats.mtimeMs > maxInstallTime ? 'abandoned' : 'running';
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}
