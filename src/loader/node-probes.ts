import { textOf } from '../files/error-code.js';

let probes = 0;

/**
 * Whether anything has hooked into `import`, as tsx does. Node has no way to ask, but its refusal of an unknown
 * scheme passes through every hook, and shows them in its stack. A stack that shows nothing counts as hooks.
 */
export async function hasImportHooks(): Promise<boolean> {
  // Node remembers each refusal, and hooks may have been added since.
  const stack = await importUrl(`plugwell:probe-${probes++}`).then(
    () => '',
    (error: unknown) => textOf(error, 'stack'),
  );
  const [, callers = ''] = /\bat defaultLoad(.*?)\bat (?:async )?ModuleLoader\.load/s.exec(stack) ?? [];
  return callers === '' || /hooks/.test(callers);
}

/**
 * Whether Node can find, parse and link a module and its imports. If not, none of them has run. The probe
 * imports it after a module that throws, so it is linked and never evaluated.
 */
export function linksInNode(url: string): Promise<boolean> {
  const thrown = 'plugwell: linked';
  const stop = asModule(`throw ${JSON.stringify(thrown)};`);
  return importUrl(asModule(`import ${JSON.stringify(stop)}; import ${JSON.stringify(url)};`)).then(
    () => true,
    (error: unknown) => error === thrown,
  );
}

function asModule(code: string): string {
  return `data:text/javascript,${encodeURIComponent(code)}`;
}

function importUrl(url: string): Promise<unknown> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ url);
}
