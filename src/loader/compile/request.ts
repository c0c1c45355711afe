import type { TsConfigJson } from 'get-tsconfig';
import { isTypeScript } from '../../files/paths.js';
import type { Format, ModuleRecord } from '../module-record.js';
import type { Projects } from '../projects.js';

/** The options of a tsconfig.json that change what a file compiles to. */
const followed = [
  'experimentalDecorators',
  'emitDecoratorMetadata',
  'useDefineForClassFields',
  'verbatimModuleSyntax',
  'target',
  'strict',
  'strictNullChecks',
  'jsx',
  'jsxFactory',
  'jsxFragmentFactory',
  'jsxImportSource',
] as const;

export type CompilerOptions = Pick<TsConfigJson.CompilerOptions, (typeof followed)[number]>;

/** All that compiling depends on, as JSON. */
export interface CompileRequest {
  readonly file: string;
  readonly text: string;
  /** Where neither extension nor package.json settles it, this is the format to try first. */
  readonly format: Format | `${Format}-first`;
  /** Absent when no tsconfig.json governs the file. */
  readonly options?: CompilerOptions;
}

/** A file as the body of a function, as JSON. */
export interface Compiled {
  readonly code: string;
  readonly record: ModuleRecord;
  /** The way back from `code` to the source: `Positions` as JSON, which only a stack trace parses. */
  readonly positions: string;
  /** Whether `code` has lowered decorators, and so takes the functions of decoration.ts. */
  readonly takesDecoration: boolean;
}

/** Throws a `SourceError` for a fault in the text. */
export type Compile = (request: CompileRequest) => Compiled;

export function requestFor(
  file: string,
  text: string,
  projects: Projects,
  prefersModule: boolean,
): CompileRequest {
  const format = formatOf(file, projects, prefersModule);
  // Plain JavaScript depends on a tsconfig.json only for the style of its decorators.
  const all = isPlain(file) && !text.includes('@') ? undefined : projects.of(file)?.options;
  if (all && !picked.has(all)) picked.set(all, Object.fromEntries(followed.map((name) => [name, all[name]])));
  return { file, text, format, options: all && picked.get(all) };
}

const picked = new WeakMap<object, CompilerOptions>();

function formatOf(file: string, projects: Projects, prefersModule: boolean): CompileRequest['format'] {
  if (/\.m[jt]s$/.test(file)) return 'module';
  if (/\.c[jt]s$/.test(file)) return 'commonjs';
  if (projects.packageTypeOf(file) === 'module') return 'module';
  return prefersModule ? 'module-first' : 'commonjs-first';
}

export function hasJsx(file: string): boolean {
  return file.endsWith('x');
}

/** Whether Node would run a file of this name as it is. */
export function isPlain(file: string): boolean {
  return !isTypeScript(file) && !hasJsx(file);
}

/** The option `useDefineForClassFields`, with its default. It is TypeScript's, and leaves JavaScript alone. */
export function definesFields({ file, options = {} }: CompileRequest): boolean {
  if (!isTypeScript(file)) return true;
  return options.useDefineForClassFields ?? !/^es([356]|201\d|202[01])$/i.test(options.target ?? '');
}
