import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { codeOf } from '../files/error-code.js';
import { isTypeScript } from '../files/paths.js';
import { afterRaces, racedFileOf } from './module-races.js';
import type { Importer } from './runner.js';
import { withoutRepeatedRejection } from './repeated-rejections.js';

interface VitestRunner {
  /** vitest 4 */
  readonly moduleRunner?: { import(file: string): Promise<unknown> };
  /** vitest 3 and earlier */
  readonly executor?: { executeFile(file: string): Promise<unknown> };
}

/** Loads a file as the host itself would, so that both get the same classes. */
export async function hostImport(file: string, importer: Importer | undefined): Promise<unknown> {
  const url = pathToFileURL(file).href;
  if (importer) return withoutRepeatedRejection(() => importer(url));

  // vitest leaves installed packages to Node, so a plain import() here would make second copies of the test's modules.
  const vitest = vitestRunner();
  const throughVitest = /[#?%]/.test(file)
    ? undefined
    : (vitest?.moduleRunner?.import(file) ?? vitest?.executor?.executeFile(file));
  if (throughVitest) return throughVitest;

  try {
    return await withoutRepeatedRejection(() => import(/* @vite-ignore */ /* webpackIgnore: true */ url));
  } catch (error) {
    // Node remembers a failed import() for good, but lets `require` try again.
    if (racedFileOf(error)) {
      const exports: unknown = await afterRaces(async () => createRequire(file)(file));
      return types.isModuleNamespaceObject(exports)
        ? exports
        : { ...(Object(exports) as object), default: exports };
    }
    // A host under `ts-node/register` or `tsx/cjs` has taught only `require` to read TypeScript.
    const require = createRequire(file);
    if (codeOf(error) !== 'ERR_UNKNOWN_FILE_EXTENSION' || !require.extensions['.ts']) throw error;
    return { default: require(file) };
  }
}

function vitestRunner(): VitestRunner | undefined {
  return (globalThis as { __vitest_mocker__?: VitestRunner }).__vitest_mocker__;
}

/** Whether `require` is worth a try. Node 20 would run a TypeScript file as if it were JavaScript. */
export function hostCanRequire(file: string): boolean {
  if (!isTypeScript(file)) return true;
  return Boolean(
    createRequire(file).extensions['.ts'] ?? (process.features as { typescript?: unknown }).typescript,
  );
}

/**
 * Whether the host failed for want of a compiler or of TypeScript's ways to resolve, so that plugwell's own
 * loader may succeed. It also finds the line of a syntax error, which Node does not tell.
 */
export function isBeyondHost(error: unknown, file: string): boolean {
  const { name, message, stack } = Object(error) as Partial<Error>;
  if (
    /MODULE_NOT_FOUND|^ERR_(UNKNOWN_FILE_EXTENSION|UNSUPPORTED_|INVALID_TYPESCRIPT|IMPORT_A)/.test(
      codeOf(error),
    )
  )
    return true;
  // An alias such as `@config` is no valid name for a package.
  if (codeOf(error) === 'ERR_INVALID_MODULE_SPECIFIER') return isTypeScript(file);
  if (racedFileOf(error)) return true;
  if (/Failed to parse source|Parse failure/.test(String(message))) return true;
  if (name === 'ReferenceError') return isTypeScript(file) && /in ES module scope/.test(String(message));
  if (name !== 'SyntaxError' || wasThrownByRunningCode(String(stack))) return false;
  // Our compiler turns a module's declarations into `var`, which would hide this fault.
  if (/has already been declared/.test(String(message))) return false;
  return isTypeScript(file) || !/export named|Named export/.test(String(message));
}

/** A parser's error begins in Node or in a tool. A second try at any other would run the file twice. */
function wasThrownByRunningCode(stack: string): boolean {
  const frame = /^ +at .*:\d+:\d+\)?$/m.exec(stack)?.[0];
  return /at JSON\.parse/.test(stack) || (frame !== undefined && !/\bnode:|node_modules/.test(frame));
}
