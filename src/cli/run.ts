import { inspect } from 'node:util';
import { CommanderError, type Command } from 'commander';
import { PlugError } from '../../decorators/plug-error.js';
import { messageOf, printable } from '../catalog/diagnostic.js';
import type { Terminal } from './terminal.js';

const exitCodes = { done: 0, faultFound: 1, misuse: 2 } as const;

/** Thrown by a verb whose report tells of a fault, and needs no more words. */
export class FaultReported extends Error {}

/**
 * Runs the verb that the arguments name, and ends the process, whatever the plugs left running. A verb fails
 * by throwing a `PlugError`: `INVALID_OPTION` for a wrong argument or option, any other for a fault that it found.
 */
export async function run(program: Command, terminal: Terminal): Promise<never> {
  // Plugs are imported into this process, and one that ends it must not pass for a success.
  const onEarlyExit = (): void => {
    terminal.fail(
      'A plug or the config file ended the process while it was imported. Move that call into a method.',
    );
    process.exitCode = exitCodes.faultFound;
  };
  process.on('exit', onEarlyExit);
  const strayError = new Promise<never>((_, reject) =>
    process.on('uncaughtException', (cause) => {
      const problem = `Work that a plug began on import threw: ${printable(messageOf(cause))}`;
      reject(new PlugError('IMPORT_FAILED', `${problem}\n  Move that work into onStart.`, { cause }));
    }),
  );

  const code = await Promise.race([program.parseAsync(), strayError]).then(
    () => exitCodes.done,
    (error: unknown) => explain(error, terminal),
  );
  await terminal.flush();
  process.off('exit', onEarlyExit);
  process.exit(code);
}

function explain(error: unknown, terminal: Terminal): number {
  // commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? exitCodes.done : exitCodes.misuse;
  if (error instanceof FaultReported) return exitCodes.faultFound;
  if (error instanceof PlugError) {
    terminal.fail(error.message);
    return error.code === 'INVALID_OPTION' ? exitCodes.misuse : exitCodes.faultFound;
  }
  // Anything else is a bug in plugwell, whose report needs the stack.
  terminal.fail(inspect(error));
  return exitCodes.faultFound;
}
