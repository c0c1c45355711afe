import { messageOf, read } from '../../catalog/foreign.js';
import { SourceError } from '../../files/read-source.js';
import type { Compiled } from '../../loader/compile/request.js';

/** The argument that makes the domain's script a compiler process. */
export const compilerArgument: string = 'compile';

/** What came of compiling a file, as plain data. */
export type CompileAnswer =
  | Compiled
  | { readonly message: string; readonly position?: string; readonly cure?: string };

export function failureAnswer(error: unknown): CompileAnswer {
  if (!(error instanceof SourceError)) return { message: messageOf(error) };
  return {
    message: error.message,
    position: error.position,
    cure: read(error, 'cure') as string | undefined,
  };
}

/** Throws what the compiler threw. */
export function compiledFrom(answer: CompileAnswer, file: string): Compiled {
  if ('code' in answer) return answer;
  const { message, position, cure } = answer;
  const error = position ? new SourceError(message, file, position) : new Error(message);
  throw cure ? Object.assign(error, { cure }) : error;
}
