import { pathToFileURL } from 'node:url';
import { codeOf, textOf } from '../files/error-code.js';
import { isTypeScript } from '../files/paths.js';
import { isInJest } from '../files/sandbox.js';
import { mentionsIn } from './imports-of.js';
import { importInJest } from './jest.js';
import { racedFileOf } from './module-races.js';
import { withoutRepeatedRejection } from './repeated-rejections.js';
import type { Resolver } from './resolver.js';

export type Importer = (url: string) => Promise<unknown>;

interface VitestRunner {
  /** vitest 4 */
  readonly moduleRunner?: { import(file: string): Promise<unknown> };
  /** vitest 3 and earlier */
  readonly executor?: { executeFile(file: string): Promise<unknown> };
}

/** Whether the host keeps its modules apart from Node's, where `require` cannot reach them. */
export function hostHasRunner(importer: Importer | undefined): boolean {
  return (importer ?? vitestRunner()) !== undefined;
}

/** Gives `undefined` where there is no runner for the file. */
export function importInRunner(file: string, importer: Importer | undefined): Promise<unknown> | undefined {
  if (importer) return withoutRepeatedRejection(() => importer(pathToFileURL(file).href));
  if (isInJest) return importInJest(file);
  // vitest leaves installed packages to Node, so a plain import() here would make second copies of the test's modules.
  const vitest = /[#?%]/.test(file) ? undefined : vitestRunner();
  return vitest?.moduleRunner?.import(file) ?? vitest?.executor?.executeFile(file);
}

function vitestRunner(): VitestRunner | undefined {
  return (globalThis as { __vitest_mocker__?: VitestRunner }).__vitest_mocker__;
}

/**
 * Whether a runner failed before it ran the file, for want of a compiler or of TypeScript's ways to resolve.
 * A runner cannot be asked beforehand, so this goes by its error.
 */
export function isBeyondRunner(error: unknown, file: string, resolver: Resolver): boolean {
  const [name, message] = [textOf(error, 'name'), textOf(error, 'message')];
  const code = codeOf(error);
  if (code.endsWith('MODULE_NOT_FOUND')) return !missesWhileRunning(file, resolver);
  if (/^ERR_(UNKNOWN_FILE_EXTENSION|UNSUPPORTED_|INVALID_TYPESCRIPT|IMPORT_A)/.test(code)) return true;
  if (isInJest && (code === 'ERR_REQUIRE_ESM' || code === 'BABEL_PARSE_ERROR')) return true;
  // An alias such as `@config` is no valid name for a package.
  if (code === 'ERR_INVALID_MODULE_SPECIFIER') return isTypeScript(file);
  if (racedFileOf(error) || /Failed to parse source|Parse failure/.test(message)) return true;
  if (name === 'ReferenceError') return isTypeScript(file) && /in ES module scope/.test(message);
  if (name !== 'SyntaxError' || wasThrownByRunningCode(textOf(error, 'stack'))) return false;
  return isTypeScript(file) || !/export named|Named export/.test(message);
}

function missesWhileRunning(file: string, resolver: Resolver): boolean {
  const missing = mentionsIn(file).mentions.filter(({ specifier, how }) =>
    resolver.failureOf(specifier, file, how),
  );
  return missing.length > 0 && missing.every((each) => each.isCall);
}

/** A parser's error begins in Node or in a tool. A second try at any other would run the file twice. */
function wasThrownByRunningCode(stack: string): boolean {
  const frame = /^ +at .*:\d+:\d+\)?$/m.exec(stack)?.[0];
  return /at JSON\.parse/.test(stack) || (frame !== undefined && !/\bnode:|node_modules/.test(frame));
}
