import { decorationName } from './decoration.js';
import { listDecorators, lowerMember } from './lower-members.js';
import { decoratorsOf, walk, type ClassNode, type Member, type Node } from './syntax-tree.js';
import type { SyntaxTree } from './syntax-tree.js';

/**
 * Rewrites a class with standard decorators to call a `Decoration`, which the variable `state` holds. Each
 * expression stays in its place, so it runs in the order, and fails on the line, in which it was written:
 *
 *     const state = decoration([a, b]); export let A; (class { static { A = state.apply(this, 'A'); } ... });
 */
export function lowerClass(tree: SyntaxTree, node: ClassNode, parent: Node, state: string): void {
  const isDefault = parent.type === 'ExportDefaultDeclaration';
  const isExported = isDefault || parent.type === 'ExportDeclaration';
  const isStatement = isDefault || node.type === 'ClassDeclaration';
  const decorators = node.decorators ?? [];
  const start = tree.startOf(isExported ? parent : node);
  const end = tree.endOf(node);
  const binding = node.identifier?.value ?? `${state}class`;
  const name = JSON.stringify(node.identifier?.value ?? (isDefault ? 'default' : inferredName(parent)));
  const open = `${isStatement ? ';const ' : '(('}${state} = ${decorationName}([`;

  let [apply, close] = [`${state}.apply(this, ${name});`, isStatement ? '' : ')()'];
  if (decorators.length === 0) tree.edits.insert(start, `${open}])${isStatement ? ';' : ') => '}`);
  else {
    const first = tree.startOf(decorators[0]!);
    tree.replace(Math.min(start, first), first + 1, open);
    const afterDecorators = listDecorators(tree, decorators);
    // The class loses its own name, so that its methods see the class that its decorators return.
    const declare = isStatement
      ? `; ${isExported && !isDefault ? 'export ' : ''}${declarationFor(tree, binding)};`
      : `, ${binding}) =>`;
    const afterName = node.identifier
      ? tree.endOf(node.identifier)
      : afterKeyword(tree.text, afterDecorators);
    tree.replace(afterDecorators, afterName, `])${declare} (${binding} = class`);
    // With no static code to wait for, tsc runs the class's initializers before it defines the static fields.
    apply = `${binding} = ${apply}${node.body.some(isStaticCode) ? '' : ` ${state}.finish();`}`;
    close = `, ${binding} = ${state}.finish())${isStatement ? ';' : close}`;
    if (isDefault) close += ` export { ${binding} as default };`;
    redirectStatics(tree, node, state);
  }

  const decorated = node.body.filter((each) => decoratorsOf(each).length > 0);
  const hasMethod = decorated.some((each) => each.function && !each.isStatic);
  const head = `;static { ${apply} } ${hasMethod ? `#${state} = ${state}.start(this); ` : ''}`;
  tree.edits.insert(node.body[0] ? startOfMember(tree, node.body[0]) : end - 1, head);
  for (const [index, member] of decorated.entries()) lowerMember(tree, member, state, index);
  // It may now be an expression, which cannot be abstract.
  for (const member of node.body.filter((each) => each.isAbstract && !decorated.includes(each)))
    tree.replace(tree.startOf(member), tree.endOf(member), ';');
  tree.replace(end - 1, end, `}${close}`);
}

/**
 * In tsc's output, a class with legacy decorators finds under its own name the class that they returned, and in
 * swc's the original. So the declaration gets another name, and its own goes to a variable around it.
 */
export function lowerOwnName(tree: SyntaxTree, node: ClassNode, parent: Node): void {
  const { identifier, decorators = [], body } = node;
  const isDefault = parent.type === 'ExportDefaultDeclaration';
  if (!identifier || decorators.length === 0 || !(isDefault || node.type === 'ClassDeclaration')) return;
  const name = identifier.value;
  const [afterName, end] = [tree.endOf(identifier), tree.endOf(node)];
  const words = tree.text.slice(afterName, end).split(/[^\p{ID_Continue}$]+/u);
  if (!words.includes(name)) return;

  const isExported = parent.type === 'ExportDeclaration';
  const first = tree.startOf(decorators[0]!);
  const start = Math.min(first, tree.startOf(isExported || isDefault ? parent : node));
  const other = `_${name}$`;
  tree.replace(start, first + 1, `;${isExported ? 'export ' : ''}${declarationFor(tree, name)}; @`);
  tree.replace(
    tree.endOf(decorators.at(-1)!),
    afterName,
    `${node.isAbstract ? ' abstract' : ''} class ${other}`,
  );
  tree.edits.insert(
    body[0] ? startOfMember(tree, body[0]) : end - 1,
    `;static { ${name} = ${decorationName}.named(this, "${name}"); } `,
  );
  tree.replace(end - 1, end, `} ${name} = ${other};${isDefault ? ` export { ${name} as default };` : ''}`);
}

/** swc declares a namespace with `var` unless a class has its name, so the variable must bear that. */
function declarationFor(tree: SyntaxTree, name: string): string {
  const merged = tree.namespaces.filter(({ node }) => node.id.value === name);
  const topLevel: readonly Node[] = tree.program.body;
  for (const { node, parent } of merged)
    if (parent.type === 'ExportDeclaration' && topLevel.includes(parent))
      tree.replace(tree.startOf(parent), tree.startOf(node), '');
  return `${merged.length > 0 ? 'var' : 'let'} ${name}`;
}

function isStaticCode(member: Member): boolean {
  if (member.type === 'StaticBlock') return true;
  return Boolean(member.isStatic && !member.function && (member.value || decoratorsOf(member).length > 0));
}

function startOfMember(tree: SyntaxTree, member: Member): number {
  return Math.min(...[member, ...decoratorsOf(member)].map((each) => tree.startOf(each)));
}

/** The tree has no node for the word `class`. */
function afterKeyword(text: string, from: number): number {
  const keywords = /(?:\s|\/\/.*|\/\*[^]*?\*\/|export|default|abstract)*class/y;
  keywords.lastIndex = from;
  keywords.test(text);
  return keywords.lastIndex;
}

/** The name that JavaScript gives an anonymous class from where it stands. */
function inferredName(parent: Node): string {
  if (parent.type === 'ExportDefaultExpression') return 'default';
  const { id, left, key } = parent as Partial<
    Record<'id' | 'left' | 'key', { type: string; value?: unknown }>
  >;
  const target = parent.type === 'BinaryExpression' ? undefined : (id ?? left ?? key);
  return `${target?.type === 'PrivateName' ? '#' : ''}${target?.value ?? ''}`;
}

/** A decorator may replace the class. Static code then runs on the new one, and private statics must follow. */
function redirectStatics(tree: SyntaxTree, node: ClassNode, state: string): void {
  const hasOwnThis = /^(Function|Class)(Declaration|Expression)$|^(Method|Getter|Setter)Property$/;
  for (const member of node.body) {
    const code = member.type === 'StaticBlock' ? member : member.isStatic && member.value;
    walk(code, (each) => {
      if (each.type === 'ThisExpression')
        tree.replace(tree.startOf(each), tree.endOf(each), `${state}.class`);
      return !hasOwnThis.test(each.type);
    });
  }

  const names = new Set(
    node.body.flatMap(({ isStatic, key }) => (isStatic && key?.type === 'PrivateName' ? [key.value] : [])),
  );
  walk(names.size > 0 && node.body, (each) => {
    const { object, property, left, right } = each as Partial<
      Record<'object' | 'property' | 'left' | 'right', Member['key']>
    >;
    const [holder, key] = each.type === 'MemberExpression' ? [object, property] : [right, left];
    if (!holder || key?.type !== 'PrivateName' || !names.has(key.value)) return;
    tree.edits.insert(tree.startOf(holder), `${state}.original(`);
    tree.edits.insert(tree.endOf(holder), ')');
  });
}
