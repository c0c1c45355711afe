import path from 'node:path';
import type TS from 'typescript';
import { fromRoot, isFile, statOf, upwardsFrom } from '../files/paths.js';
import { inputError } from './input-error.js';
import { ts } from './typescript.js';

/** The host's source files, as the compiler sees them. */
export class Project {
  /** The folder of the nearest tsconfig.json, or else the working directory. */
  readonly root: string;
  readonly program: TS.Program;

  /** Each path is a file, a folder or a tsconfig file. With none, the whole project is read. */
  constructor(paths: readonly string[]) {
    const nearest = [...upwardsFrom(process.cwd())]
      .map((each) => path.join(each, 'tsconfig.json'))
      .find(isFile);
    this.root = nearest ? path.dirname(nearest) : process.cwd();

    const named = paths.map((each) => path.resolve(each));
    const configFile = named.find(isConfig) ?? nearest;
    const config = configFile === undefined ? undefined : readConfig(configFile);
    const files = named.length > 0 ? named.flatMap(filesAt) : (config?.files ?? filesAt(this.root));
    // Nothing imports the files that declare a project's globals.
    const ambient = config?.files.filter((file) => /\.d\.[cm]?ts$/.test(file)) ?? [];

    this.program = ts.createProgram([...new Set([...files, ...ambient])].toSorted(), {
      ...(config?.options ?? defaultOptions()),
      // A project's leniency would hide changes, such as a result that may now be null.
      strict: true,
      strictNullChecks: true,
      exactOptionalPropertyTypes: false,
      noCheck: false,
    });
    for (const file of this.ownFiles()) {
      const [diagnostic] = this.program.getSyntacticDiagnostics(file);
      if (diagnostic)
        throw inputError(
          `${locationAt(file, diagnostic.start)}: ${textOf(diagnostic)}`,
          'Fix the syntax error.',
        );
    }
  }

  ownFiles(): TS.SourceFile[] {
    return this.program.getSourceFiles().filter((file) => !this.isLibrary(file));
  }

  /** A linked workspace package has its real path outside node_modules, and so counts as the host's own. */
  isLibrary(file: TS.SourceFile): boolean {
    return file.fileName.includes('/node_modules/') || this.program.isSourceFileDefaultLibrary(file);
  }

  /** The same program, with more files that exist only in memory. */
  withVirtualFiles(texts: ReadonlyMap<string, string>): TS.Program {
    const options = this.program.getCompilerOptions();
    const disk = ts.createCompilerHost(options);
    return ts.createProgram([...this.program.getRootFileNames(), ...texts.keys()], options, {
      ...disk,
      getSourceFile: (name, version) => {
        const text = texts.get(name);
        if (text !== undefined) return ts.createSourceFile(name, text, version);
        return this.program.getSourceFile(name) ?? disk.getSourceFile(name, version);
      },
    });
  }
}

export function locationOf(node: TS.Node): string {
  return locationAt(node.getSourceFile(), node.getStart());
}

export function textOf({ messageText }: TS.Diagnostic): string {
  return ts.flattenDiagnosticMessageText(messageText, ' ');
}

function locationAt(file: TS.SourceFile, position: number): string {
  const { line } = file.getLineAndCharacterOfPosition(position);
  return `${fromRoot(process.cwd(), file.fileName)}:${line + 1}`;
}

function isConfig(file: string): boolean {
  return file.endsWith('.json') && isFile(file);
}

function filesAt(fileOrFolder: string): readonly string[] {
  if (isConfig(fileOrFolder)) return readConfig(fileOrFolder).files;
  if (statOf(fileOrFolder)?.isDirectory())
    return ts.sys.readDirectory(fileOrFolder, ['.ts', '.tsx', '.mts', '.cts'], undefined, ['**/*']);
  if (isFile(fileOrFolder) && /\.[cm]?tsx?$/.test(fileOrFolder)) return [fileOrFolder];
  throw inputError(
    `${fromRoot(process.cwd(), fileOrFolder)} ${isFile(fileOrFolder) ? 'is not TypeScript' : 'does not exist'}.`,
    'Name a TypeScript file, a folder or a tsconfig file.',
  );
}

interface Config {
  readonly files: readonly string[];
  readonly options: TS.CompilerOptions;
}

const syntaxErrors = { from: 1000, to: 1999 };
const unreadableBase = new Set([5083, 6053]);

function readConfig(file: string, visited: readonly string[] = []): Config {
  const fail = (diagnostic: TS.Diagnostic): never => {
    throw inputError(
      `${fromRoot(process.cwd(), file)} cannot be read: ${textOf(diagnostic)}`,
      'Fix that file.',
    );
  };
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: fail };
  const parsed = ts.getParsedCommandLineOfConfigFile(file, undefined, host)!;
  // An option that this compiler does not know, as in a project on TypeScript 7, does no harm.
  const diagnostic = ts
    .getConfigFileParsingDiagnostics(parsed)
    .find(({ code }) => unreadableBase.has(code) || (code >= syntaxErrors.from && code <= syntaxErrors.to));
  if (diagnostic) fail(diagnostic);
  if (parsed.fileNames.length > 0) return { files: parsed.fileNames, options: parsed.options };

  const references = (parsed.projectReferences ?? [])
    .map((each) => ts.resolveProjectReferencePath(each))
    .filter((each) => !visited.includes(each))
    .map((each) => readConfig(each, [...visited, each]));
  return {
    files: references.flatMap(({ files }) => files),
    options: references[0]?.options ?? parsed.options,
  };
}

function defaultOptions(): TS.CompilerOptions {
  return {
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    jsx: ts.JsxEmit.Preserve,
    resolveJsonModule: true,
    // TypeScript 5 takes every @types package unasked, and does not know the wildcard.
    ...(Number.parseInt(ts.version) >= 6 && { types: ['*'] }),
  };
}
