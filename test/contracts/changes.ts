// Each case is a module with a type `C`, and perhaps metadata `M`. `«old¦new»` marks what changes in it.
// A breaking case gives the member that the report must name.

export const shared = {
  'model/row.ts': `
    import type { Cell } from './cell.js';
    export interface Row { cells: Cell[] }
    export default interface Page { size: number }
    export const limits = { rows: «10¦'10'» };`,
  'model/cell.ts': 'export interface Cell { text: «string¦number» }',
  'model/both.ts': "import type { Cell } from './cell.js'; const Cell = 1; export { Cell };",
  'model/other.ts': 'export interface Row { id: string } export const origin = { x: 0 };',
  'model/globals.d.ts': 'interface Ambient { level: «1¦2» }',
};

export const breaking = {
  'a new required member': ['interface C { a(): void; «¦b(): void» }', 'b'],
  'a removed member': ['interface C { a(): void; «b(): void¦» }', 'b'],
  'a removed optional member': ['interface C { a(): void; «b?: string¦» }', 'b'],
  'a member made required': ['interface C { a«?¦»: string }', 'a'],
  'a member made optional': ['interface C { a«¦?»: string }', 'a'],
  'a narrower parameter of a method': ['interface C { a(x: string« | number¦»): void }', 'a(x)'],
  'a wider parameter of a method': ['interface C { a(x: string«¦ | number»): void }', 'a(x)'],
  'a new required parameter': ['interface C { a(«¦x: string»): void }', 'a(x)'],
  'a removed parameter': ['interface C { a(«x: string¦»): void }', 'a(x)'],
  'a parameter made optional': ['interface C { a(x«¦?»: string): void }', 'a(x)'],
  'a parameter made a rest': ['interface C { a(«¦...»x: string[]): void }', 'a(x)'],
  'a changed this': ['interface C { a(this: «Date¦RegExp»): void }', 'a(this)'],
  'a result where there was none': ['interface C { a(): «void¦string» }', 'a()'],
  'a result made async': ['interface C { a(): «string¦Promise<string>» }', 'a()'],
  'a result that may be null': ['interface C { a(): string«¦ | null» }', 'a()'],
  'a changed type predicate': ['interface C { a(x: unknown): x is «string¦number» }', 'a()'],
  'a type made any': ['interface C { a: «string¦any» }', 'a'],
  'any made unknown': ['interface C { a: «any¦unknown» }', 'a'],
  'any in a type argument': ['interface C { a(): Promise<«any¦string»> }', 'a()'],
  'a parameter of a callback': ['interface C { a(f: (x: «1¦1 | 2») => void): void }', 'a(f)(x)'],
  'a nested optional member swapped': ['interface O { «x¦y»?: 1 } interface C { a(o: O): void }', 'a(o).x'],
  'a type two files away': [
    "import type { Row } from './model/row.js'; interface C { a(r: Row[]): void }",
    'a(r)[].cells[].text',
  ],
  'an import type': ["interface C { a: import('./model/cell.js').Cell }", 'a.text'],
  'one of two types with one name': [
    "import type * as x from './model/other.js'; import type * as y from './model/row.js'; interface C { a: x.Row; b: y.Row }",
    'b.cells[].text',
  ],
  'a type that a type parameter would hide': [
    "import type { Cell as Base } from './model/cell.js'; interface C { a<Cell>(x: Cell): Base }",
    'a().text',
  ],
  'a global type of the host': ['interface C { a: Ambient }', 'a.level'],
  'a local type with the name of an exported value': ['interface C { a: «1¦2» } export const C = 1;', 'a'],
  'an exported type with the name of a local value': ['export interface C { a: «1¦2» } const C = 1;', 'a'],
  'an exported value with the name of a local type': [
    "interface V {} export const V = «1¦'1'»; interface C { a: typeof V; b: V }",
    'a',
  ],
  'an imported type with the name of an exported value': [
    "import type { Cell as C } from './model/cell.js'; export const C = 1;",
    'text',
  ],
  'a type that is exported again beside a value': ["import { Cell as C } from './model/both.js';", 'text'],
  'a base interface': ['interface B { a: «1¦2» } interface C extends B {}', 'a'],
  'a merged interface': ['interface C { a: 1 } interface C { b: «1¦2» }', 'b'],
  'a type in a namespace': ['namespace N { export interface O { x: «1¦2» } } interface C { a: N.O }', 'a.x'],
  'a new case of a union': ["interface C { a: 'x' | 'y'«¦ | 'z'» }", 'a'],
  'a member of one case of a union': ["interface C { a: { k: 'x'; v: «1¦2» } | { k: 'y' } }", 'a.v'],
  'a new enum member': ['enum E { A, B«¦, D» } interface C { a: E }', 'a'],
  'enum members that swap values': ['enum E { «A, B¦B, A» } interface C { a: E }', 'a'],
  'the value of a lone enum member': ["enum E { A = «'a'¦'b'» } interface C { a: E }", 'a'],
  'another enum member': ['enum E { A, B } interface C { a: E.«A¦B» }', 'a'],
  'an inferred result in a class': [
    "class K { #p = 1; m() { return «1¦'1'»; } } interface C { a: K }",
    'a.m()',
  ],
  'a parameter property': ['class K { constructor(readonly x: «1¦2») {} } interface C { a: K }', 'a.x'],
  'a member made private': ['class K { «¦private» x = 1 } interface C { a: K }', 'a.x'],
  'a member made protected': ['class K { «¦protected» x = 1 } interface C { a: K }', 'a.x'],
  'a method made abstract': ['abstract class C { «a(): void {}¦abstract a(): void» }', 'a'],
  'a constructor, under typeof': [
    'class K { constructor(x: «1¦2») {} } interface C { a: typeof K }',
    'a.new(x)',
  ],
  'a mixin': [
    "const mix = <B extends new (...a: any[]) => {}>(b: B) => class extends b { x = «1¦'1'» }; class C extends mix(class {}) {}",
    'x',
  ],
  'typeof a constant': [
    "import { limits } from './model/row.js'; interface C { a: typeof limits }",
    'a.rows',
  ],
  'typeof a module': ["interface C { a: typeof import('./model/row.js') }", 'a.limits.rows'],
  'typeof a function': ['function f(x: «1¦2») { return x; } interface C { a: typeof f }', 'a(x)'],
  'a list of constants': [
    "const all = ['x', «'y'¦'z'»] as const; interface C { a: (typeof all)[number] }",
    'a',
  ],
  'a member under a symbol': ['const s = Symbol(); interface C { [s]: «1¦2» }', '[s]'],
  'another brand': [
    'declare const s: unique symbol, t: unique symbol; interface C { a: string & { [«s¦t»]: 1 } }',
    'a[s]',
  ],
  'a type argument': ['interface P<T> { items: T[] } interface C { a: P<{ x: «1¦2» }> }', 'a.items[].x'],
  'a generic nested deeply': [
    'interface B<T> { v: T } interface C { a: B<B<B<B<B<«1¦2»>>>>> }',
    'a.v.v.v.v.v',
  ],
  'a constraint': ['interface C { a<T extends «string¦number»>(x: T): T }', 'a<T>'],
  'a new constraint': ['interface C { a<T«¦ extends string»>(x: T): T }', 'a<T>'],
  'swapped type parameters': ['interface C { a<T, U>(x: T, y: U): «T¦U» }', 'a()'],
  'a map of events': ['interface E { x: «1¦2» } interface C { on<K extends keyof E>(k: K): E[K] }', 'on().x'],
  'a branch of a conditional type': [
    'type F<T, R> = T extends string ? R : 0; interface C { a<T>(x: T): F<T, «1¦2»> }',
    'a()',
  ],
  'a generic mapped type': ['interface C { a<T>(x: { [K in keyof T]«¦?»: T[K] }): void }', 'a(x)'],
  'a template literal': ['interface C { a: `«x¦y»-${string}` }', 'a'],
  'a tuple': ['interface C { a: [string, «number¦boolean»] }', 'a'],
  'an array made readonly': ['interface C { a: «¦readonly» string[] }', 'a'],
  'an index signature': ['interface C { a: Record<string, «1¦2»> }', 'a[string]'],
  'a new overload': ['interface C { a(x: 1): 1; «¦a(x: 2): 2» }', 'a'],
  'a recursive type': ['interface T { kids: T[]; up?: T; v: «1¦2» } interface C { a: T }', 'a.v'],
  'a type that grows without end': [
    'interface D<T> { next: D<T[]>; v: T; w: «1¦2» } interface C { a: D<1> }',
    'a.w',
  ],
  'a function as the contract': ['type C = (x: «1¦2») => void;', '(x)'],
  'another type of a package': [
    "import type { Box, Crate } from 'boxes'; interface C { a: «Box¦Crate»<1> }",
    'a',
  ],
  "an argument of a package's type": [
    "import type { Box } from 'boxes'; interface C extends Box<«1¦2»> {}",
    'content',
  ],
  'a type that a package infers': [
    "import { pack, type Content } from 'boxes'; const b = pack({ x: «1¦'1'» }); interface C { a: Content<typeof b> }",
    'a.x',
  ],
  'a type that zod infers': [
    "import { z } from 'zod'; const S = z.object({ x: z.«string¦number»() }); interface C { a: z.infer<typeof S> }",
    'a.x',
  ],
  'new required metadata': ['interface C {} interface M { x: string; «¦y: string» }', 'metadata.y'],
  'narrower metadata': ["interface C {} interface M { x: «string¦'a'» }", 'metadata.x'],
};

export const harmless = {
  'a new optional member': 'interface C { a(): void; «¦b?(): void» }',
  'a new optional nested member':
    'interface O { x: 1; «¦y?: 2» } interface C { a(o: O[]): Promise<O | null> }',
  'a new optional parameter': 'interface C { a(x: 1«¦, y?: 2»): void }',
  'new optional metadata': 'interface C {} interface M { x: 1; «¦y?: 2» }',
  comments: 'interface C { «¦/** Says. */» a(): void «¦// More.»\n }',
  'reordered members': 'interface C { «a: 1; b: 2¦b: 2; a: 1» }',
  'a reordered union': 'interface C { a: «{ x: 1 } | { y: 2 } | null¦null | { y: 2 } | { x: 1 }» }',
  'reordered overloads': 'interface C { «a(x: 1): 1; a(x: 2): 2¦a(x: 2): 2; a(x: 1): 1» }',
  'a reordered enum that keeps its values': 'enum E { «A = 1, B = -2¦B = -2, A = 1» } interface C { a: E }',
  'a renamed parameter': 'interface C { a(«x¦y»: 1): void }',
  'a renamed type parameter': 'interface C { a<«T¦U»>(x: «T¦U»[]): «T¦U» }',
  'a renamed alias': 'type «A¦B» = { x: 1 }; interface C { a: «A¦B» }',
  'a renamed enum': 'enum «E¦F» { A } interface C { a: «E¦F» }',
  'an inlined alias': 'type A<T> = { x: T }; interface C { a: «A<1>¦{ x: 1 }» }',
  'a method made a property': 'interface C { «a(): void¦a: () => void» }',
  'a member moved to a base':
    '«interface C { a: 1; b: 2 }¦interface B { a: 1 } interface C extends B { b: 2 }»',
  'an interface made an intersection': '«interface C { a: 1; b: 2 }¦type C = { a: 1 } & { b: 2 };»',
  'another spelling of an array': 'interface C { a: «string[]¦Array<string>» }',
  'a new type parameter with a default':
    'interface P<T«¦, U = 1»> { x: T; y: «1¦U» } interface C { a: P<2> }',
  'a member that Pick leaves out': "interface O { x: 1; y: «1¦2» } interface C { a: Pick<O, 'x'> }",
  'private members and bodies':
    'class K { private p = «1¦true»; «¦#q = 1;» m() { return «1¦2»; } } interface C { a: K }',
  'the constructor of a class whose instance is used':
    'class K { x = 1; constructor(«¦y: 1») {} } interface C { a: K }',
};

/** Types that are hard to copy or to compare. Each must pass unchanged, and beside a new optional member. */
export const awkward = {
  enums: [
    "enum E { A, B = 'b', D = 'abc'.length } const enum F { X = 1 << 3 }",
    '[E, E.A, F, typeof E, keyof typeof E]',
  ],
  'private members': [
    'class K { private p = 1; #q = 2; protected r = 3; get s() { return this; } static t = 1 }',
    '[K, typeof K]',
  ],
  'unique symbols': [
    'const s = Symbol(); type Id = string & { readonly [s]: true };',
    '[Id, typeof s, Record<typeof s, 1>]',
  ],
  'a static unique symbol': [
    'class K { static readonly s: unique symbol = Symbol() as never }',
    'typeof K.s',
  ],
  'well-known symbols': ['class K { *[Symbol.iterator]() { yield 1; } }', 'K'],
  JSON: ['type J = string | number | null | J[] | { [key: string]: J };', 'J'],
  'a recursive tuple': ['type L<T> = [T, L<T[]>?];', 'L<1>'],
  'a recursive conditional type': [
    'enum E { A } type Deep<T> = T extends (infer U)[] ? Deep<U>[] : T extends object ? { [K in keyof T]?: Deep<T[K]> } : E;',
    '<T>(x: T) => Deep<T>',
  ],
  'a fluent generic': [
    'interface S<T> { map<U>(f: (x: T) => U): S<U>; pair<U>(u: U): S<[T, U]>; many(): S<T[]>; self(): this }',
    'S<{ x: 1 }>',
  ],
  'remapped keys': [
    'type G<T> = { [K in keyof T & string as `get${Capitalize<K>}`]: () => T[K] };',
    '<T>(x: T) => G<T>',
  ],
  'a name of the standard library': ['interface Date { mine: 1 }', '[Date, globalThis.Date, Intl.Collator]'],
  'a default export': ["import type Page from './model/row.js';", 'Page'],
  'typeof a member and a parameter': [
    "import { origin } from './model/other.js';",
    '(x: typeof origin.x) => typeof x',
  ],
  'typeof a namespace': ['namespace N { export const x = 1; export class K { #p = 1 } }', 'typeof N'],
  'overloads in a class': [
    'class K { m(x: 1): 1; m(x: 2): 2; m(x: any) { return x; } n({ y } = { y: 1 }) {} }',
    'K',
  ],
  'a class made in a function': [
    'const make = <T>(b: typeof Date) => class extends b { x!: T }; class K extends make<1>(Date) {}',
    'K',
  ],
  'a subclass of Error': ["class K extends Error { code = 'x' as const }", 'K'],
  'a type that a package does not export': [
    "import { hidden } from 'boxes'; const mine = { hidden };",
    'typeof mine',
  ],
  'another contract': [
    "import type { Contract } from 'plugwell'; const Other = contract<{ x: 1 }>('other');",
    '[typeof Other, Contract<1>]',
  ],
  'odd literals': ['', "['it\\'s \"é\"\\n', -1, 0x10, 10n, `a\\`${number}`]"],
};

export const boxes = {
  'node_modules/boxes/package.json': { name: 'boxes', version: '1.0.0', types: 'index.d.ts' },
  'node_modules/boxes/index.d.ts': `
    export interface Box<T> { content: T }
    export declare class Crate<T> { private lid; content: T }
    export type Content<B> = B extends Box<infer T> ? T : never;
    export declare function pack<T>(content: T): Box<T>;
    interface Hidden { secret: 1 }
    export declare const hidden: Hidden;
    export {};`,
};
