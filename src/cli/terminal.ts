import { fstatSync, writeFileSync } from 'node:fs';
import { clearLine, cursorTo } from 'node:readline';
import { styleText } from 'node:util';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { printable } from '../catalog/diagnostic.js';

const colours = { error: 'red', warning: 'yellow', info: 'cyan' } as const;

/** The version of every `--json` report. It rises only when a field is removed or changes its meaning. */
const jsonFormat = 1;

/** The command's output: results on stdout, and all else on stderr. */
export class Terminal {
  readonly #writeOut = process.stdout.write.bind(process.stdout);
  #showsProgress: boolean = false;
  #outputError: Error | undefined;

  /** Sends what plugs print to stderr from now on, so that stdout can be piped into another program. */
  constructor() {
    process.stdout.write = process.stderr.write.bind(process.stderr);
    process.stdout.on('error', (error) => this.#noteError(error));
  }

  /** Why some of the result was not written. It is known for sure only after `flush`. */
  get outputError(): Error | undefined {
    return this.#outputError;
  }

  /** Writes text that holds nothing from a plug, or is escaped already. */
  write(text: string): void {
    this.#endProgress();
    try {
      // Node's stream for a file takes a short write, as on a disk that fills up, for a whole one.
      if (fstatSync(process.stdout.fd).isFile()) writeFileSync(process.stdout.fd, text);
      else this.#writeOut(text, (error) => this.#noteError(error));
    } catch (error) {
      this.#noteError(error as Error);
    }
  }

  /** Writes one line of the result. */
  print(line: string): void {
    this.write(`${printable(line)}\n`);
  }

  printHeading(line: string): void {
    this.write(`${styleText('bold', printable(line), { stream: process.stdout })}\n`);
  }

  /** Writes a diagnostic that is part of the result. */
  printDiagnostic({ severity, code, message }: Diagnostic): void {
    this.write(labelled(severity, `[${code}] ${message}`, process.stdout));
  }

  /** `JSON.stringify` leaves some control characters unescaped. The escapes of `printable` are valid JSON. */
  printJson(report: object): void {
    const lines = JSON.stringify({ format: jsonFormat, ...report }, undefined, 2).split('\n');
    this.write(`${lines.map(printable).join('\n')}\n`);
  }

  warn(message: string): void {
    this.#writeError('warning', message);
  }

  report({ severity, code, message }: Diagnostic): void {
    this.#writeError(severity, `[${code}] ${message}`);
  }

  fail(message: string): void {
    this.#writeError('error', message);
  }

  /** Shows a line on a terminal until the next output replaces it. */
  progress(line: string): void {
    if (!process.stderr.isTTY) return;
    this.#endProgress();
    process.stderr.write(printable(line));
    this.#showsProgress = true;
  }

  /** Waits for slow pipes, whose text `process.exit` would cut off. */
  async flush(): Promise<void> {
    this.#endProgress();
    await new Promise((resolve) => this.#writeOut('', resolve));
    await new Promise((resolve) => process.stderr.write('', resolve));
  }

  /** A reader such as `head` may close the pipe early, which loses nothing that it wanted. */
  #noteError(error: NodeJS.ErrnoException | null | undefined): void {
    if (error && error.code !== 'EPIPE') this.#outputError ??= error;
  }

  #writeError(severity: Diagnostic['severity'], message: string): void {
    this.#endProgress();
    process.stderr.write(labelled(severity, message, process.stderr));
  }

  #endProgress(): void {
    if (!this.#showsProgress) return;
    this.#showsProgress = false;
    cursorTo(process.stderr, 0);
    clearLine(process.stderr, 0);
  }
}

function labelled(severity: Diagnostic['severity'], message: string, stream: NodeJS.WriteStream): string {
  const label = styleText(colours[severity], `${severity}:`, { stream });
  return `${label} ${message.split('\n').map(printable).join('\n')}\n`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
