export type Class = new (...needs: never[]) => object;

/** A class, the classes that its constructor takes, and the name of the parameter that takes it. */
export interface Part {
  readonly cls: Class;
  readonly needs: readonly Class[];
  readonly name: string;
}

/** A tree of seven classes. Each call makes new ones, because a class can be marked with one lifetime only. */
export function treeClasses() {
  class A {}
  class B {}
  class C {}
  class D {}
  class Left {
    constructor(
      readonly a: A,
      readonly b: B,
    ) {}
  }
  class Right {
    constructor(
      readonly c: C,
      readonly d: D,
    ) {}
  }
  class Root {
    constructor(
      readonly left: Left,
      readonly right: Right,
    ) {}
  }
  const parts: Part[] = [
    ...Object.entries({ a: A, b: B, c: C, d: D }).map(([name, cls]) => ({ cls, needs: [], name })),
    { cls: Left, needs: [A, B], name: 'left' },
    { cls: Right, needs: [C, D], name: 'right' },
    { cls: Root, needs: [Left, Right], name: 'root' },
  ];
  const byHand = (): Root => new Root(new Left(new A(), new B()), new Right(new C(), new D()));
  return { Root, parts, byHand };
}

/** How often a hook has run. */
export const hookCalls = { count: 0 };

/**
 * The same tree with more in each class: its needs as fields, or a method that counts its calls. It is made from
 * text, so that each class has code of its own.
 */
export function treeWith(feature: 'fields' | 'onStart' | 'onStop' | 'dispose'): {
  Root: new () => object;
  parts: Part[];
} {
  const parts: Part[] = [];
  const make = (className: string, ...needs: Part[]): Part => {
    const names = needs.map((each) => each.name);
    const body =
      feature === 'fields'
        ? names.map((name) => `${name};`).join(' ')
        : `constructor(${names}) { ${names.map((name) => `this.${name} = ${name};`).join(' ')} }
           ${feature}() { hookCalls.count++; }`;
    const cls: Class = new Function('hookCalls', `return class ${className} { ${body} }`)(hookCalls);
    parts.push({ cls, needs: needs.map((each) => each.cls), name: className.toLowerCase() });
    return parts.at(-1)!;
  };
  const root = make('Root', make('Left', make('A'), make('B')), make('Right', make('C'), make('D')));
  return { Root: root.cls as new () => object, parts };
}

export class Single {}

export function memberClasses(): Class[] {
  return Array.from(
    { length: 100 },
    (_, index) =>
      class Member {
        readonly index = index;
      },
  );
}

/** The classes in a result, in their places. */
export function shapeOf(made: object): unknown {
  if (Array.isArray(made)) return made.map((each) => each.index).toSorted((a, b) => a - b);
  const needs = Object.values(made).map(shapeOf);
  return made.constructor.name + (needs.length > 0 ? `(${needs.join(', ')})` : '');
}

export function objectsIn(made: object): object[] {
  return Array.isArray(made) ? made : [made, ...Object.values(made).flatMap(objectsIn)];
}
