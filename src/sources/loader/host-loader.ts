import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

export type Importer = (url: string) => Promise<unknown>;

interface VitestRunner {
  /** vitest 4 */
  readonly moduleRunner?: { import(file: string): Promise<unknown> };
  /** vitest 3 and earlier */
  readonly executor?: { executeFile(file: string): Promise<unknown> };
}

export const isTypeScript = (file: string): boolean => /\.([cm]?ts|tsx)$/.test(file);

/** Loads a file as the host itself would, so that both get the same classes. */
export async function hostImport(file: string, importer: Importer | undefined): Promise<unknown> {
  const url = pathToFileURL(file).href;
  if (importer) return importer(url);

  // vitest leaves installed packages to Node, so a plain import() here would make second copies of the test's modules.
  const vitest = (globalThis as { __vitest_mocker__?: VitestRunner }).__vitest_mocker__;
  const throughVitest = /[#?%]/.test(file)
    ? undefined
    : (vitest?.moduleRunner?.import(file) ?? vitest?.executor?.executeFile(file));
  if (throughVitest) return throughVitest;

  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ url);
  } catch (error) {
    // A host under `ts-node/register` or `tsx/cjs` has taught only `require` to read TypeScript.
    const require = createRequire(file);
    if (codeOf(error) !== 'ERR_UNKNOWN_FILE_EXTENSION' || !require.extensions['.ts']) throw error;
    return { default: require(file) };
  }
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
  if (/Failed to parse source|Parse failure/.test(String(message))) return true;
  if (name === 'ReferenceError') return isTypeScript(file) && /in ES module scope/.test(String(message));
  if (name !== 'SyntaxError' || /at JSON\.parse/.test(String(stack))) return false;
  return isTypeScript(file) || !/export named|Named export/.test(String(message));
}

export function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}
