import type { ESTree } from 'meriyah';

type Node = ESTree.Node;

interface Scope {
  readonly parent: Scope | undefined;
  /** Whether `var` declares here. */
  readonly holdsVars: boolean;
  names?: Set<string>;
}

/** In TypeScript, a name that is read for decorator `metadata` or for a `re-export` may be that of a type. */
export type Access = 'read' | 'call' | 'write' | 'metadata' | 're-export';

export interface Reference {
  readonly node: ESTree.Identifier;
  readonly access: Access;
  /** Whether it is both key and value, as in `{ name }`. */
  readonly isShorthand: boolean;
  /** Whether a statement in a list of statements begins with it. */
  readonly startsStatement: boolean;
  readonly scope: Scope;
}

/** Walks a program once, and finds what it uses of the module around it. Scopes are those of strict code. */
export class Uses {
  readonly dynamicImports: Node[] = [];
  readonly importMetas: Node[] = [];
  hasTopLevelAwait = false;
  hasEval = false;
  readonly #names: ReadonlySet<string>;
  readonly #isTypeScript: boolean;
  readonly #references: Reference[] = [];
  #scope: Scope = { parent: undefined, holdsVars: true };
  #functionDepth = 0;
  #statementStart = -1;
  #shorthandStart = -1;
  #read: Access = 'read';

  /** Only references to `names` are kept. */
  constructor(program: ESTree.Program, names: ReadonlySet<string>, isTypeScript: boolean) {
    this.#names = names;
    this.#isTypeScript = isTypeScript;
    this.#visitStatements(program.body);
  }

  /** The references that no declaration in the program answers, other than an import. */
  get references(): Reference[] {
    return this.#references.filter(({ node, scope }) => !isDeclared(node.name, scope));
  }

  #visit(node: Node | null | undefined): void {
    if (!node) return;
    switch (node.type) {
      case 'Identifier':
        return this.#refer(node, this.#read);
      case 'Literal':
      case 'ThisExpression':
      case 'BreakStatement':
      case 'ContinueStatement':
      case 'ImportDeclaration':
      case 'ExportAllDeclaration':
        return;
      case 'MemberExpression':
        this.#visit(node.object);
        return node.computed ? this.#visit(node.property) : undefined;
      case 'CallExpression':
        this.#visitCallee(node.callee);
        return this.#visitAll(node.arguments);
      case 'TaggedTemplateExpression':
        this.#visitCallee(node.tag);
        return this.#visit(node.quasi);
      case 'Property':
      case 'MethodDefinition':
      case 'PropertyDefinition':
        if (node.computed) this.#visit(node.key);
        if (node.type === 'Property' && node.shorthand) this.#shorthandStart = node.start!;
        return this.#visit(node.value);
      case 'AssignmentExpression':
        this.#visitTarget(node.left, undefined);
        return this.#visit(node.right);
      case 'UpdateExpression':
        return this.#visitTarget(node.argument, undefined);
      case 'ConditionalExpression':
        if (this.#isTypeScript && isTypeMetadata(node)) return this.#visitMetadata(node);
        break;
      case 'VariableDeclaration':
        return this.#visitVariables(node);
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.#visitFunction(node);
      case 'ClassDeclaration':
      case 'ClassExpression':
        return this.#visitClass(node);
      case 'BlockStatement':
      case 'StaticBlock':
        return this.#within(node.type === 'StaticBlock', () => this.#visitStatements(node.body));
      case 'ForStatement':
        return this.#within(false, () => this.#visitChildren(node));
      case 'ForInStatement':
      case 'ForOfStatement':
        if (node.type === 'ForOfStatement' && node.await) this.#noteAwait();
        return this.#within(false, () => {
          this.#visitTarget(node.left, undefined);
          this.#visitAll([node.right, node.body]);
        });
      case 'SwitchStatement':
        this.#visit(node.discriminant);
        return this.#within(false, () => this.#visitAll(node.cases));
      case 'SwitchCase':
        this.#visit(node.test);
        return this.#visitStatements(node.consequent);
      case 'CatchClause':
        return this.#within(false, () => {
          this.#visitTarget(node.param, this.#scope);
          this.#visit(node.body);
        });
      case 'LabeledStatement':
        return this.#visit(node.body);
      case 'ExportNamedDeclaration':
        return this.#visit(node.declaration);
      case 'ExportDefaultDeclaration':
        if (this.#isTypeScript && node.declaration.type === 'Identifier')
          return this.#refer(node.declaration, 're-export');
        break;
      case 'MetaProperty':
        if (node.meta.name === 'import') this.importMetas.push(node);
        return;
      case 'ImportExpression':
        this.dynamicImports.push(node);
        break;
      case 'AwaitExpression':
        this.#noteAwait();
    }
    this.#visitChildren(node);
  }

  #visitChildren(node: Node): void {
    for (const child of Object.values(node)) {
      if (typeof child !== 'object' || child === null) continue;
      if (Array.isArray(child)) this.#visitAll(child);
      else if ('type' in child) this.#visit(child);
    }
  }

  #visitAll(nodes: readonly (Node | null)[]): void {
    for (const each of nodes) this.#visit(each);
  }

  #visitStatements(statements: readonly Node[]): void {
    for (const each of statements) {
      this.#statementStart = each.start!;
      this.#visit(each);
    }
  }

  #visitMetadata({ test, alternate }: ESTree.ConditionalExpression): void {
    this.#read = 'metadata';
    this.#visitAll([test, alternate]);
    this.#read = 'read';
  }

  #visitCallee(callee: Node): void {
    if (callee.type !== 'Identifier') return this.#visit(callee);
    if (callee.name === 'eval') this.hasEval = true;
    this.#refer(callee, 'call');
  }

  #visitVariables({ kind, declarations }: ESTree.VariableDeclaration): void {
    if (kind === 'await using') this.#noteAwait();
    let scope = this.#scope;
    if (kind === 'var') while (!scope.holdsVars) scope = scope.parent!;
    for (const { id, init } of declarations) {
      this.#visitTarget(id, scope);
      this.#visit(init);
    }
  }

  /** A pattern that declares its names in `scope`, or with no scope assigns to them. */
  #visitTarget(node: Node | null | undefined, scope: Scope | undefined): void {
    switch (node?.type) {
      case 'Identifier':
        return scope ? this.#declare(node.name, scope) : this.#refer(node, 'write');
      case 'ObjectPattern':
        return node.properties.forEach((each) => this.#visitTarget(each, scope));
      case 'ArrayPattern':
        return node.elements.forEach((each) => this.#visitTarget(each, scope));
      case 'Property':
        if (node.computed) this.#visit(node.key);
        if (node.shorthand) this.#shorthandStart = node.start!;
        return this.#visitTarget(node.value, scope);
      case 'AssignmentPattern':
        this.#visitTarget(node.left, scope);
        return this.#visit(node.right);
      case 'RestElement':
        return this.#visitTarget(node.argument, scope);
      default:
        return this.#visit(node);
    }
  }

  #visitFunction(
    node: ESTree.FunctionDeclaration | ESTree.FunctionExpression | ESTree.ArrowFunctionExpression,
  ): void {
    const outer = this.#scope;
    const parameters = (this.#scope = { parent: outer, holdsVars: false });
    this.#functionDepth++;
    if (node.type !== 'ArrowFunctionExpression') {
      this.#declare('arguments', parameters);
      if (node.id) this.#declare(node.id.name, node.type === 'FunctionDeclaration' ? outer : parameters);
    }
    for (const each of node.params) this.#visitTarget(each, parameters);
    // A parameter's default value does not see the variables of the body.
    this.#scope = { parent: parameters, holdsVars: true };
    if (node.body?.type === 'BlockStatement') this.#visitStatements(node.body.body);
    else this.#visit(node.body);
    this.#functionDepth--;
    this.#scope = outer;
  }

  #visitClass({ type, id, superClass, body }: ESTree.ClassDeclaration | ESTree.ClassExpression): void {
    if (id && type === 'ClassDeclaration') this.#declare(id.name, this.#scope);
    this.#within(false, () => {
      if (id) this.#declare(id.name, this.#scope);
      this.#visit(superClass);
      this.#visitAll(body.body);
    });
  }

  #within(holdsVars: boolean, visit: () => void): void {
    const outer = this.#scope;
    this.#scope = { parent: outer, holdsVars };
    visit();
    this.#scope = outer;
  }

  #declare(name: string, scope: Scope): void {
    if (this.#names.has(name)) (scope.names ??= new Set()).add(name);
  }

  #refer(node: ESTree.Identifier, access: Access): void {
    if (!this.#names.has(node.name)) return;
    const isShorthand = node.start === this.#shorthandStart;
    const startsStatement = node.start === this.#statementStart;
    this.#references.push({ node, access, isShorthand, startsStatement, scope: this.#scope });
  }

  #noteAwait(): void {
    if (this.#functionDepth === 0) this.hasTopLevelAwait = true;
  }
}

function isDeclared(name: string, scope: Scope | undefined): boolean {
  while (scope && !scope.names?.has(name)) scope = scope.parent;
  return scope !== undefined;
}

/** How swc records a parameter's type: `typeof Name === "undefined" ? Object : Name`. */
function isTypeMetadata({ test, consequent }: ESTree.ConditionalExpression): boolean {
  const last = test.type === 'LogicalExpression' ? test.right : test;
  return (
    consequent.type === 'Identifier' &&
    consequent.name === 'Object' &&
    last.type === 'BinaryExpression' &&
    last.left.type === 'UnaryExpression' &&
    last.left.operator === 'typeof'
  );
}
