import { inspect } from 'node:util';
import { CommanderError, type Command } from 'commander';
import { PlugError } from '../../decorators/plug-error.js';
import { printable } from '../catalog/diagnostic.js';
import { read, messageOf } from '../catalog/foreign.js';
import type { Terminal } from './terminal.js';

const exitCodes = { done: 0, problemFound: 1, misuse: 2 } as const;

/** In milliseconds. A plug may keep a timer or a socket open for good. */
const longestSettling = 500;

/** Thrown by a subcommand that has printed its problems already, to set the exit code. */
export class ProblemsReported extends Error {}

/**
 * Runs a subcommand and exits, even if plugs left work running. A subcommand fails by throwing a `PlugError`:
 * `INVALID_OPTION` for a wrong argument or option, and any other code for a problem that it found.
 */
export async function run(program: Command, terminal: Terminal): Promise<never> {
  // Plugs are imported into this process, and their call of `process.exit` must not look like success.
  const onEarlyExit = (): void => {
    terminal.fail(
      'A plug or the config file ended the process while it was imported. Move that call into a method.',
    );
    process.exitCode = exitCodes.problemFound;
  };
  process.on('exit', onEarlyExit);
  const uncaughtError = new Promise<never>((_, reject) =>
    process.on('uncaughtException', (cause) => {
      const problem = `Work that a plug began on import threw: ${printable(messageOf(cause))}`;
      reject(
        new PlugError(
          'IMPORT_FAILED',
          [problem, ...originOf(cause), 'Move that work into onStart.'].join('\n  '),
          { cause },
        ),
      );
    }),
  );

  const code = await Promise.race([program.parseAsync(), uncaughtError]).then(
    () => exitCodes.done,
    (error: unknown) => reportError(error, terminal),
  );
  await terminal.flush();
  const { outputError } = terminal;
  if (outputError) {
    terminal.fail(
      `The output could not be written: ${messageOf(outputError)} Free some space, or send it elsewhere.`,
    );
    await terminal.flush();
  }
  process.off('exit', onEarlyExit);
  process.exit(code || (outputError ? exitCodes.problemFound : exitCodes.done));
}

/** Gives the promises and timers that imports left behind time to fail, as they would in a host. */
export function settleImports(): Promise<void> {
  return new Promise((resolve) => {
    setTimeout(resolve, longestSettling).unref();
    process.once('beforeExit', () => setImmediate(resolve));
  });
}

/** The first frame of an error's stack that is not Node's own. */
function originOf(thrown: unknown): string[] {
  const stack = read(thrown, 'stack');
  const lines = typeof stack === 'string' ? stack.split('\n').map((each) => each.trim()) : [];
  return lines.filter((each) => /^at .*[\\/]/.test(each) && !each.includes('node:')).slice(0, 1);
}

function reportError(error: unknown, terminal: Terminal): number {
  // commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? exitCodes.done : exitCodes.misuse;
  if (error instanceof ProblemsReported) return exitCodes.problemFound;
  if (error instanceof PlugError) {
    terminal.fail(error.message);
    return error.code === 'INVALID_OPTION' ? exitCodes.misuse : exitCodes.problemFound;
  }
  // Anything else is a bug in plugwell, whose report needs the stack.
  terminal.fail(inspect(error));
  return exitCodes.problemFound;
}
