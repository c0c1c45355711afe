import { tryAwait, timedOut } from '../../catalog/foreign.js';
import { cacheFolderOf } from '../../loader/compile/cache-folder.js';
import { CodeCache } from '../../loader/compile/code-cache.js';
import type { CompileRequest } from '../../loader/compile/request.js';
import type { DomainConfig } from '../options.js';
import { runtime } from '../runtime.js';
import { commandLine } from '../transport/command-line.js';
import { startChild } from '../transport/process.js';
import type { Transport } from '../transport/transport.js';
import { compilerArgument, failureAnswer, type CompileAnswer } from './answer.js';

/** It has to start Node and load the compiler, whatever the domain's `timeout`. */
const minimumTimeout = 30_000;
const idleTimeout = 2000;

/**
 * Compiles for a domain, one file at a time. The compiler is native code that may crash or take much memory, so
 * it must not run in the host. Nor can it run in the domain, which may load no addon, and must not write to a
 * cache whose code the host runs. The process starts when the cache lacks a file, and ends when it is idle.
 */
export class CompilerProcess {
  readonly #cacheDir: string | undefined;
  readonly #cache: CodeCache | undefined;
  readonly #timeout: number;
  #child: Transport | undefined;
  #onAnswer: ((answer: CompileAnswer) => void) | undefined;
  #idle: NodeJS.Timeout | undefined;
  #exited: Promise<unknown> | undefined;

  constructor({ root, cacheDir, timeout }: DomainConfig) {
    this.#cacheDir = cacheFolderOf(root, cacheDir);
    this.#cache = this.#cacheDir === undefined ? undefined : new CodeCache(this.#cacheDir);
    this.#timeout = Math.max(timeout, minimumTimeout);
  }

  /** Never rejects. */
  async compile(request: CompileRequest): Promise<CompileAnswer> {
    const known = this.#cache?.read(request);
    if (known) return known.compiled;
    clearTimeout(this.#idle);
    const attempt = await tryAwait(() => this.#ask(request), this.#timeout);
    if (attempt.ok) {
      if (this.#child) this.#idle = setTimeout(() => this.stop(), idleTimeout).unref();
      return attempt.value;
    }
    void this.stop();
    return attempt.error === timedOut
      ? compilerFailure(`had not finished after ${this.#timeout} ms`)
      : failureAnswer(attempt.error);
  }

  /** Ends the process, and resolves when it has exited. The next file starts another. */
  async stop(): Promise<void> {
    clearTimeout(this.#idle);
    const child = this.#child;
    this.#child = undefined;
    this.#onAnswer?.(compilerFailure('was stopped'));
    await (this.#exited = Promise.all([this.#exited, child?.destroy()]));
  }

  #ask(request: CompileRequest): Promise<CompileAnswer> {
    return new Promise((resolve) => {
      this.#onAnswer = resolve;
      (this.#child ??= this.#start()).post(request);
    });
  }

  #start(): Transport {
    const script = commandLine(runtime === 'Deno' ? ['--allow-all'] : [], {});
    const args = [...script, compilerArgument, ...(this.#cacheDir ? [this.#cacheDir] : [])];
    const child = startChild(
      args,
      {},
      {
        onMessage: (answer) => this.#onAnswer?.(answer as CompileAnswer),
        onEnd: ({ description }) => {
          if (this.#child !== child) return;
          this.#onAnswer?.(compilerFailure(description));
          void this.stop();
        },
      },
    );
    return child;
  }
}

function compilerFailure(description: string): CompileAnswer {
  const cure = 'Split the file, or compile it to JavaScript beforehand.';
  return { message: `The compiler ${description}`, position: '1', cure };
}
