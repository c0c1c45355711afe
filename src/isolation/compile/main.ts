import { withCache } from '../../loader/compile/code-cache.js';
import { compile } from '../../loader/compile/compile.js';
import type { CompileRequest } from '../../loader/compile/request.js';
import { connectToHost } from '../guest/host-connection.js';
import { failureAnswer } from './answer.js';

/** The main function of the process that compiles for a domain. It runs no plug code. */
export function runCompiler(cacheDir: string | undefined): void {
  const host = connectToHost();
  const compileOrRead = withCache(compile, cacheDir);
  host.listen((request) => {
    try {
      host.post(compileOrRead(request as CompileRequest));
    } catch (error) {
      host.post(failureAnswer(error));
    }
  });
}
