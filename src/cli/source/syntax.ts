import type { CallExpression, Expression, Module, Node } from '@swc/core';
import { isRecord } from '../../../decorators/rules.js';
import { isTypeScript } from '../../files/paths.js';
import { loadLibrary } from '../../files/libraries.js';

export interface Parsed {
  readonly body: Module['body'];
  lineAt(offset: number): number;
}

/** Gives `undefined` for a file that only the host's own importer understands. */
export function parse(file: string, text: string): Parsed | undefined {
  const swc = loadLibrary('@swc/core');
  // swc's offsets are in bytes, from an arbitrary base. A token at the very start reveals that base.
  const source = `;${text.replace(/^#!/, '//')}`;
  try {
    const { body, span } = swc.parseSync(
      source,
      isTypeScript(file)
        ? { syntax: 'typescript', decorators: true, tsx: file.endsWith('x') }
        : {
            syntax: 'ecmascript',
            decorators: true,
            decoratorsBeforeExport: true,
            autoAccessors: true,
            jsx: true,
          },
    );
    return {
      body,
      lineAt: (offset) =>
        Buffer.from(source)
          .toString('utf8', 0, offset - span.start)
          .split('\n').length,
    };
  } catch {
    return undefined;
  }
}

/** Calls `visit` on each node, and descends into its children when that returns true. */
export function walk(tree: unknown, visit: (node: Node) => boolean): void {
  if (Array.isArray(tree)) for (const each of tree) walk(each, visit);
  else if (isRecord(tree) && (!('type' in tree) || visit(tree as unknown as Node)))
    walk(Object.values(tree), visit);
}

/** Without parentheses, type assertions, and the `(0, f)` by which compilers call an import. */
export function unwrap(node: Expression): Expression {
  switch (node.type) {
    case 'ParenthesisExpression':
    case 'TsAsExpression':
    case 'TsSatisfiesExpression':
    case 'TsNonNullExpression':
      return unwrap(node.expression);
    case 'SequenceExpression':
      return node.expressions.length === 2 && node.expressions[0]!.type === 'NumericLiteral'
        ? unwrap(node.expressions[1]!)
        : node;
    default:
      return node;
  }
}

/** The callee's name, as `f` or `a.f`. Empty for any other callee. */
export function calleeName({ callee }: CallExpression): string {
  const called = unwrap(callee as Expression);
  if (called.type === 'Identifier') return called.value;
  const isPlain =
    called.type === 'MemberExpression' &&
    called.object.type === 'Identifier' &&
    called.property.type === 'Identifier';
  return isPlain
    ? [called.object, called.property].map((each) => (each as { value: string }).value).join('.')
    : '';
}

export function argumentsOf(call: CallExpression): Expression[] {
  return call.arguments.map((each) => unwrap(each.expression));
}
