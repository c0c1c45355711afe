/** Source for values that fail, hang or swamp whoever touches them. */
export const values = {
  traps: 'new Proxy({}, everyTrap)',
  functionTraps: 'new Proxy(function () {}, everyTrap)',
  revoked: 'revoked({})',
  revokedFunction: 'revoked(class {})',
  getters: `withGetters({}, 'message', 'name', 'stack', 'code', 'cause', 'then', 'constructor', 'onStart', 'onStop', 'issues')`,
  errorGetters: `withGetters(new Error(), 'message', 'name', 'stack', 'code', 'cause')`,
  endless: 'endless()',
  hanging: '({ then() {} })',
  throwingThen: '({ then: fail })',
  frozen: 'Object.freeze(new Error("frozen"))',
  bare: 'Object.create(null)',
  huge: `new Error('\\x1b[2J'.repeat(250_000))`,
  symbol: 'Symbol("odd")',
  nothing: 'null',
};

const marked = (body, options = '{}') => `export class A { ${body} }\nPlug('x', ${options})(A);`;
const checked = (validate) =>
  marked('', `{ settings: { '~standard': { version: 1, validate: ${validate} } } }`);
const method = (body) =>
  `export class A { run() { ${body} } }\nService()(A);\nPlug('command')(A.prototype, 'run');`;

/** Source for each place where a plug can hand over the value `odd`. */
export const places = {
  namedExport: `export const value = odd; ${marked('')}`,
  defaultExport: `export default odd; ${marked('')}`,
  nestedExport: `export default { odd }; ${marked('')}`,
  thrownOnImport: 'throw odd;',
  contract: 'export class A {}\nPlug(odd, {})(A);',
  options: marked('', 'odd'),
  metadata: marked('', '{ metadata: { odd } }'),
  dependency: marked('', '{ inject: [odd] }'),
  laterResult: marked('', '{ inject: [later(() => odd)] }'),
  laterError: marked('', '{ inject: [later(() => { throw odd; })] }'),
  staticName: `${marked('')} Object.defineProperty(A, 'name', { value: odd });`,
  prototype: `${marked('')} Object.setPrototypeOf(A.prototype, odd);`,
  base: `${marked('')} Object.setPrototypeOf(A, odd);`,
  verdict: checked('() => odd'),
  issue: checked('() => ({ issues: [odd, { message: odd, path: [odd] }] })'),
  checkedValue: checked('() => ({ value: odd })'),
  checkError: checked('() => { throw odd; }'),
  jsonSchema: marked(
    '',
    `{ settings: { '~standard': { validate: () => ({}), jsonSchema: { input: () => odd } } } }`,
  ),
  instance: marked('constructor() { return Object(odd); }'),
  constructorError: marked('constructor() { throw odd; }'),
  hook: marked('onStart = odd; onStop = odd;'),
  startResult: marked('onStart() { return odd; }'),
  startError: marked('onStart() { throw odd; }'),
  startRejection: marked('async onStart() { throw odd; }'),
  stopResult: marked('onStop() { return odd; }'),
  stopError: marked('onStop() { throw odd; }'),
  deferredError: marked(
    'constructor(context) { context.defer(() => { throw odd; }); }',
    '{ inject: [PlugContext] }',
  ),
  methodResult: method('return odd;'),
  methodError: method('throw odd;'),
};

const makers = `
  export const fail = () => { throw new Error('touched'); };
  export const everyTrap = new Proxy({}, { get: () => fail });
  export const endless = () => new Proxy(function () {}, { get: (_, key) => (key === 'then' ? undefined : endless()), getPrototypeOf: endless });
  export function revoked(target) { const { proxy, revoke } = Proxy.revocable(target, {}); revoke(); return proxy; }
  export function withGetters(holder, ...names) {
    for (const name of names) Object.defineProperty(holder, name, { get: fail, enumerable: true });
    return holder;
  }`;

/** A project with one file in odd/ for each place and value, and one good plug. */
export function awkwardFiles() {
  const head = `import { Plug, PlugContext, Service, later } from 'plugwell/decorators';
    import { endless, everyTrap, fail, revoked, withGetters } from '../makers.js';`;
  const files = Object.entries(places).flatMap(([place, source]) =>
    Object.entries(values).map(([name, value]) => [
      `odd/${place}-${name}.js`,
      `${head}\nconst odd = ${value};\n${source}`,
    ]),
  );
  return {
    ...Object.fromEntries(files),
    'makers.js': makers,
    'good/good.js': `import { Plug } from 'plugwell/decorators';
      export default Plug('x', { id: 'good' })(class { answer() { return 42; } });`,
  };
}

/** A host that opens `paths` in the way that `mode` names, uses all, and prints what a user would see. */
export const awkwardHost = (mode, paths) => `
  import { discover } from 'plugwell';
  import { isolate } from 'plugwell/isolation';
  const told = [];
  const options = { paths: ['good', ...${JSON.stringify(paths)}], timeout: 1000, onDiagnostic: (each) => told.push(each) };
  const open = {
    eager: () => discover(options),
    lazy: () => discover({ ...options, lazy: true }),
    isolated: () => isolate({ ...options, timeout: 5000 }),
    async live() {
      const container = await discover({ ...options, paths: ['good'], watch: false, reloadable: true });
      const refused = (error) => { if (error.name !== 'PlugError') throw error; };
      await container.add({ paths: ${JSON.stringify(paths)} }).catch(refused);
      await container.dispose();
      const whole = await discover({ ...options, reloadable: true });
      await whole.reload().catch(refused);
      return whole;
    },
  };
  const container = await open.${mode}();
  const { resolveAsync = container.resolve, resolveAllAsync = container.resolveAll } = container;
  await resolveAllAsync.call(container, 'x');
  await container.calls('command').each((command) => command(), { parallel: true, timeout: 200 });
  const answer = await (await resolveAsync.call(container, 'x', { id: 'good' })).answer();
  const listed = container.plugs().map((each) => each.file);
  told.push(...container.diagnostics);
  await container.dispose();
  if (told.some((each) => each.code === 'NOT_LAZY')) throw new Error('One plug made the whole host eager.');
  const unreadable = told.filter(({ message }) => message.length > 10_000 || /[^\\P{Cc}\\n]/u.test(message));
  console.log(JSON.stringify({ answer, unreadable: unreadable.map((each) => each.file), seen: [...listed, ...told.map((each) => each.file)] }));`;
