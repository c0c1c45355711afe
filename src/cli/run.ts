import { inspect } from 'node:util';
import { CommanderError, type Command } from 'commander';
import { PlugError } from '../../decorators/plug-error.js';
import { messageOf, printable } from '../catalog/diagnostic.js';
import type { Terminal } from './terminal.js';

const exitCodes = { done: 0, problemFound: 1, misuse: 2 } as const;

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
      reject(new PlugError('IMPORT_FAILED', `${problem}\n  Move that work into onStart.`, { cause }));
    }),
  );

  const code = await Promise.race([program.parseAsync(), uncaughtError]).then(
    () => exitCodes.done,
    (error: unknown) => reportError(error, terminal),
  );
  await terminal.flush();
  process.off('exit', onEarlyExit);
  process.exit(code);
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
