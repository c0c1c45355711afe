import path from 'node:path';
import ts from 'typescript';

const defaults = { target: 'es2023', module: 'nodenext', lib: ['es2023', 'esnext.disposable'] };
const fixed = { strict: true, noEmit: true, skipLibCheck: true, allowJs: true, types: ['node'] };

// Parsing the libraries' declarations is most of the work, and they are the same for every page.
const libraries = new Map();

/** The compiler's complaints about `files` of the project in `root`; empty when there is none. */
export function typeErrors(root, files) {
  const own = ts.readConfigFile(path.join(root, 'tsconfig.json'), ts.sys.readFile).config?.compilerOptions;
  const { options, errors } = ts.convertCompilerOptionsFromJson({ ...defaults, ...own, ...fixed }, root);
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.getCurrentDirectory = () => root;
  host.getSourceFile = (name, ...rest) => {
    if (path.resolve(name).startsWith(root)) return getSourceFile(name, ...rest);
    if (!libraries.has(name)) libraries.set(name, getSourceFile(name, ...rest));
    return libraries.get(name);
  };

  const names = files.map((file) => path.join(root, file));
  const program = ts.createProgram(names, options, host);
  const found = names
    .map((name) => program.getSourceFile(name))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]);
  return ts.formatDiagnostics([...errors, ...found], host);
}
