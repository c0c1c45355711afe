import { expect, test } from 'vitest';
import { forwardingIn } from '../../src/catalog/constructor-syntax.js';

/** Goes through the engine, so that each sample is a real class. */
function forwardingOf(body, base = 'Object') {
  const cls = new Function(`return class extends ${base} { ${body} \n}`)();
  return forwardingIn(String(cls), cls.length);
}

/** Members that mention a constructor, or hold a bracket or a quote where a careless reader would count it. */
const decoys = [
  '// constructor() { super() }\n',
  '/* constructor() { super() } */',
  'a = "constructor() { \\" }";',
  "b = 'constructor() {';",
  'c = `} constructor() { ${`${{ a: "}" }.a}{`} \\` $`;',
  'd = /[/{]constructor() {\\/"/;',
  'e(x) { if (x) /}"/.test(x); return /{/; }',
  'f(x) { return (x) / 2 + "/{" + x++ / 2 + "/{" + x.return / 2 + "/{" + x[0] / 2 + "/{" + `a` / 2 + "/{"; }',
  'g = class extends Object { constructor() { super(); } };',
  'h = { constructor() {} };',
  'i = function constructor() {};',
  'static constructor() {}',
  'static get constructor() {}',
  '["constructor"]() {}',
  'j() { return this.constructor.name; }',
];

test.for(decoys)('is not misled by %s', (decoy) => {
  expect(forwardingOf(decoy)).toEqual({ kept: 0, added: 0 });
  expect(forwardingOf(`${decoy} constructor() { super(); }`)).toBeUndefined();
});

test('does not take the constructor of a base that is written in place', () => {
  expect(forwardingOf('', 'class { constructor() {} }')).toEqual({ kept: 0, added: 0 });
});

test.for([
  ['constructor() { super(...arguments); }', { kept: 0, added: 0 }],
  ['"constructor"(...args) { super /* all */ (...args); }', { kept: 0, added: 0 }],
  ['constructor(...args) { const copy = [...args]; super(...copy); }', { kept: 0, added: 0 }],
  ['constructor(a, { b, c }, ...rest) { super([1, 2], ...rest); }', { kept: 2, added: 1 }],
  ['constructor(...args) { super("own"); this.args = args; }', undefined],
  ['constructor() { super(...[1, 2]); }', undefined],
  ['constructor() { /* super(...arguments) */ super(); }', undefined],
])('tells what %s hands on', ([body, expected]) => {
  expect(forwardingOf(body)).toEqual(expected);
});
