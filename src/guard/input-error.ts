import { PlugError } from '../../decorators/plug-error.js';

/** For input that the guard cannot read. The command exits with 2, so that 1 always means a breaking change. */
export function inputError(problem: string, cure: string, cause?: unknown): PlugError {
  return new PlugError('INVALID_OPTION', `${problem}\n  ${cure}`, { cause });
}
