import { project } from '../support/project.js';

/**
 * Loads each case's `plugins/main*` files in a host of its own, all in one process. Returns, for each case, what its
 * files passed to the global `say`, and its diagnostics.
 */
export async function loadCases(cases, options = { reloadable: true }) {
  const files = Object.entries(cases).flatMap(([name, each]) =>
    Object.entries(each).map(([file, text]) => [`${name}/${file}`, text]),
  );
  const ignored = Object.entries(cases).map(([name, each]) => [
    name,
    Object.keys(each).filter((file) => !file.startsWith('plugins/main')),
  ]);
  return project(Object.fromEntries(files)).host(
    `import { discover } from 'plugwell';
    const results = {};
    for (const [root, ignore] of ${JSON.stringify(ignored)}) {
      const said = (results[root] = []);
      globalThis.say = (...values) => void said.push(...values);
      globalThis.attempt = (work) => { try { say(work()); } catch (error) { say(error.name); } };
      const onDiagnostic = ({ code, message }) => code !== 'NO_MATCH' && say(message.replaceAll(process.cwd(), '').replaceAll('\\\\', '/'));
      await discover({ root, paths: ['plugins'], ignore, cacheDir: false, onDiagnostic, ...${JSON.stringify(options)} });
    }
    console.log(JSON.stringify(results));`,
    { flags: ['--no-warnings'] },
  );
}
