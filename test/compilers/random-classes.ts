import fc from 'fast-check';

/** What every program begins with. Its decorators log all that they are given, and change what they decorate. */
export const preludes = {
  standard: `
const d = (tag: string, effect: number): any => { say('make ' + tag); return (value: any, c: any) => {
  say(['apply', tag, c.kind, String(c.name), c.static, c.private, Object.keys(c.access ?? {}), typeof value, c.kind === 'method' || c.kind === 'class' ? value.name : '']);
  c.metadata[tag] = effect;
  if (effect & 1) c.addInitializer(function (this: any) {
    let seen; try { seen = c.access?.has(this) && c.access.get?.(this); } catch (error: any) { seen = error.name; }
    say(['extra', tag, typeof this, this.replaced, typeof seen === 'function' ? 'function' : seen, Object.keys(this).filter((key) => key !== 'p')]);
  });
  if (!(effect & 2)) return;
  const init = function (this: any, initial: any) { say(['init', tag, typeof this, this.replaced]); return initial + tag; };
  if (c.kind === 'class') return class extends value { static replaced = tag; };
  if (c.kind === 'field') return init;
  if (c.kind === 'accessor') return { get() { return value.get.call(this) + tag; }, set(v: any) { value.set.call(this, v + tag); }, init };
  return function (this: any, ...given: any[]) { say('call ' + tag); return value.apply(this, given); };
}; };
const space = { mark: 'space', d(this: any, _: any, c: any) { say(['bound', this?.mark, c.kind]); } };`,
  legacy: `
const d = (tag: string, effect: number): any => { say('make ' + tag); return (target: any, key: any, third: any) => {
  const types = ['design:type', 'design:paramtypes', 'design:returntype'].map((name) => [(Reflect as any).getOwnMetadata(name, target, key)].flat().map((type) => type?.name));
  // swc also records the type of a class, and the parameters of an accessor.
  if (key === undefined || third?.get && third.set) types[key === undefined ? 0 : 1] = [];
  say(['apply', tag, typeof target, String(key), typeof third === 'object' ? Object.keys(third) : third, types]);
  if (!(effect & 2) || typeof third === 'number') return;
  if (key === undefined) return class extends target { static replaced = tag; };
  if (third?.value) return { ...third, value(this: any, ...given: any[]) { say('call ' + tag); return third.value.apply(this, given); } };
}; };
const space = { mark: 'space', d(_?: any, key?: any, __?: any) { say(['plain', String(key)]); } };`,
};

const declarations = `
const note = (text: string, self?: any): any => (say([text, typeof self, self?.replaced]), text);
class Base { constructor() { say('base'); } inherited() { return 'é😀'; } static inherited() { return 'static'; } }
class Db {} interface Port {} enum Count { One } enum Name { A = 'a' } type Id = string; type Row = { id: Id }; type Call = () => void; type Store = Db;
namespace Space { export class Inner {} }`;

const types = `string;number;boolean;Db;Port;Count;Name;Id;Row;Call;Store;Db[];Db | undefined;Db | null;Promise<Db>;() => void;'a' | 'b';string | number;any;unknown;symbol;bigint;Date;Space.Inner;[Db];readonly Db[];Map<string, Db>;object;Db & Port;1;Count.One;typeof Db;keyof Row`;
const type = fc.constantFrom(...types.split(';'));
const decorators = fc.array(fc.integer({ min: 0, max: 4 }), { maxLength: 2 });

const member = fc.record({
  kind: fc.constantFrom('field', 'empty', 'method', 'async', 'getter', 'setter', 'accessor', 'block'),
  key: fc.constantFrom('plain', 'plain', 'private', 'computed', 'string'),
  isStatic: fc.boolean(),
  decorators,
  parameter: decorators,
  type,
});

const aClass = fc.record({
  form: fc.constantFrom('plain', 'exported', 'abstract', 'in function', 'expression', 'in loop'),
  decorators,
  hasBase: fc.boolean(),
  parameter: fc.option(fc.record({ decorators, type, isProperty: fc.boolean() })),
  members: fc.array(member, { maxLength: 5 }),
});

/** A program with decorated classes that logs all that can be seen of them, and the options to compile it with. */
export function programs(style) {
  return fc
    .record({
      classes: fc.array(aClass, { minLength: 1, maxLength: 2 }),
      format: fc.constantFrom('module', 'commonjs'),
      useDefineForClassFields: fc.boolean(),
      strictNullChecks: fc.boolean(),
    })
    .map(({ classes, format, ...options }) => ({
      format,
      options: {
        ...options,
        target: 'es2022',
        experimentalDecorators: style === 'legacy',
        emitDecoratorMetadata: style === 'legacy',
      },
      source: classes
        .map((each, index) => classText(comparable(each, style, options), `C${index}`, style === 'legacy'))
        .join('\n'),
    }));
}

/** Keeps a class clear of the differences that docs/compilers.md lists. */
function comparable(given, style, { useDefineForClassFields }) {
  const isLegacy = style === 'legacy';
  const hasInitializer = ({ decorators: effects }) => effects.some((effect) => effect & 1);
  const isRaced =
    hasInitializer(given) && given.members.some((each) => each.isStatic && hasInitializer(each));
  const needsValue = (each) =>
    !isLegacy && each.decorators.length === 0 && (!useDefineForClassFields || (each.isStatic && isRaced));
  const members = given.members.map((each) => ({
    ...each,
    key: each.key === 'computed' && (isLegacy || !useDefineForClassFields) ? 'constant' : each.key,
    kind: each.kind === 'empty' && needsValue(each) ? 'field' : each.kind,
    isStatic: each.isStatic && !(each.key === 'private' && hasInitializer(given)),
  }));
  return { ...given, members: isLegacy ? members.toSorted((a, b) => a.isStatic - b.isStatic) : members };
}

export const whole = (style, source) =>
  `declare const say: any;${preludes[style]}${declarations}\n${source}\nexport {};`;

function marks(effects, tag) {
  return effects
    .map((effect, index) => (effect === 4 ? '@space.d ' : `@d('${tag}.${index}', ${effect}) `))
    .join('');
}

function classText({ form, decorators: own, hasBase, parameter, members }, name, isLegacy) {
  const parts = members.map((each, index) => memberText(each, `m${index}`, name, isLegacy, hasBase));
  const constructor =
    parameter &&
    `constructor(${isLegacy ? marks(parameter.decorators, 'p') : ''}${parameter.isProperty ? 'public ' : ''}p: ${parameter.type}) { ${hasBase ? 'super();' : ''} say('constructor'); }`;
  const body = `${hasBase ? "extends (note('heritage'), Base) " : ''}{
  ${[...parts.map((each) => each.text), constructor ?? ''].join('\n  ')}
  ${form === 'abstract' ? 'abstract missing(): void; abstract absent: string;' : ''}
  look() { say(${name}.name); ${parts.map((each) => each.use).join(' ')} }
}`;
  const use = `for (const each of [1, 2].map(() => new (${name} as any)('p'))) { each.look(); say([Object.entries(each), Reflect.ownKeys(Object.getPrototypeOf(each)).map(String).sort()]); }
say([${name}.name, Object.keys(${name}), (${name} as any)[Symbol.metadata]]);`;
  const declaration = `${marks(own, name)}class ${name} ${body}\n${use}`;
  return {
    plain: declaration,
    exported: `${marks(own, name)}export class ${name} ${body}\n${use}`,
    abstract: `${marks(own, name)}export abstract class ${name} ${body}\n${use}`,
    'in function': `(function () { ${declaration} })();`,
    'in loop': `for (const _ of [1, 2]) { ${declaration} }`,
    // The legacy style has no decorators on a class expression.
    expression: isLegacy ? declaration : `const ${name}: any = ${marks(own, name)}class ${body};\n${use}`,
  }[form];
}

function memberText(
  { kind, key, isStatic, decorators: own, parameter, type: given },
  id,
  owner,
  isLegacy,
  hasBase,
) {
  if (kind === 'block') return { text: `static { note('${id}', this); }`, use: '' };
  const name = {
    plain: id,
    private: `#${id}`,
    computed: `[note('${id}')]`,
    constant: `[String('${id}')]`,
    string: `'${id} x'`,
  }[key];
  const place = `(${isStatic ? owner : 'this'} as any)${{ plain: `.${id}`, private: `.#${id}`, computed: `.${id}`, constant: `.${id}`, string: `['${id} x']` }[key]}`;
  const isMarked = !isLegacy || key !== 'private';
  const head = `${isMarked ? marks(own, id) : ''}${isStatic ? 'static ' : ''}`;
  const argument = `${isLegacy && isMarked && (kind !== 'setter' || own.length > 0) ? marks(parameter, `${id}.p`) : ''}v: ${given}`;
  const inherited = hasBase ? ' + super.inherited()' : '';
  const [text, use] = {
    field: [`${name}: ${given} = note('${id} value', this);`, `say(${place});`],
    empty: [`${name}?: ${given};`, `say(${place});`],
    accessor: [`accessor ${name}: ${given} = note('${id} value', this);`, `${place} += '!'; say(${place});`],
    method: [`${name}(${argument}): ${given} { return v${inherited}; }`, `say(${place}('v'));`],
    async: [`async ${name}(${argument}) { say(v); }`, `${place}('v');`],
    getter: [`get ${name}(): ${given} { return '${id}'${inherited}; }`, `say(${place});`],
    setter: [`set ${name}(${argument}) { say(v); }`, `${place} = 'v';`],
  }[kind];
  return { text: head + text, use };
}
