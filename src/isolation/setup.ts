import type { Diagnostic } from '../../decorators/plug-error.js';
import { printable, quote, rootCausesFirst, toError } from '../catalog/diagnostic.js';
import { nodePlatform } from '../host/node-platform.js';
import { lookupOf } from '../loader/resolver.js';
import { fromRoot, realPathOf, toAbsolute } from '../files/paths.js';
import { findFiles } from '../scan/find-files.js';
import { setAside } from './crash.js';
import type { Charter } from './options.js';
import { refOf, type Setup } from './protocol.js';
import { Run, type RunEvents } from './session.js';
import type { Services } from './services.js';

export interface Launched {
  readonly run: Run;
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * Starts a run without the plugs and files that `aside` has diagnostics for. One that ends the domain while it
 * starts is added to them, and the rest are started again. Under `strict`, that rejects instead.
 */
export async function launch(
  charter: Charter,
  services: Services,
  aside: Diagnostic[],
  events: RunEvents,
): Promise<Launched> {
  for (;;) {
    const setup = setupOf(charter, services, aside);
    const run = new Run(charter, setup.scan, services.targets, events);
    try {
      const own = await run.start(setup);
      const isAside = ({ code, id }: Diagnostic): boolean =>
        code === 'DISABLED' && aside.some((each) => each.id === id);
      return {
        run,
        diagnostics: rootCausesFirst([...aside, ...own.filter((each) => !isAside(each)).map(withGrant)]),
      };
    } catch (error) {
      await run.stop();
      if (!run.crash?.culprit) throw error;
      const diagnostic = setAside(run.crash, 1);
      const isRepeat = aside.some(({ id, file }) => id === diagnostic.id && file === diagnostic.file);
      if (charter.strict || isRepeat) throw toError(diagnostic);
      aside.push(diagnostic);
    }
  }
}

function setupOf(charter: Charter, services: Services, aside: readonly Diagnostic[]): Omit<Setup, 'beat'> {
  const { root, shared, disabled = [], settings, strict, timeout, memoryMb, data = {} } = charter;
  const asideFiles = new Set(aside.flatMap(({ id, file }) => (id === undefined ? file : [])));
  const found = findFiles(root, charter, nodePlatform.debugger());
  const realRoot = realPathOf(root);
  const sources = Object.entries(charter.sources ?? {}).filter(
    ([name]) => !asideFiles.has(fromRoot(realRoot, toAbsolute(name, realRoot))),
  );
  return {
    options: {
      root,
      shared,
      searchPaths: lookupOf(root, charter).searchPaths,
      sources: Object.fromEntries(sources),
      disabled: [...disabled, ...aside.flatMap(({ id }) => id ?? [])],
      settings,
      strict,
      timeout,
    },
    scan: { ...found, files: found.files.filter(({ file }) => !asideFiles.has(file)) },
    contracts: (charter.contracts ?? []).map((each) => refOf(each, 'isolate(): "contracts"')),
    conventions: (charter.conventions ?? []).map((each) => refOf(each.contract, 'isolate(): "conventions"')),
    services: services.shapes,
    data,
    memoryMb,
  };
}

/** Node's own message names neither the path nor a cure that applies here. */
function withGrant(diagnostic: Diagnostic): Diagnostic {
  const { code, resource } = Object(diagnostic.cause) as Record<string, unknown>;
  if (code !== 'ERR_ACCESS_DENIED') return diagnostic;
  const what = typeof resource === 'string' && resource !== '' ? quote(resource) : 'that';
  const cure = printable(`The domain has no access to ${what}. If it should, grant it in "permissions".`);
  return Object.freeze({ ...diagnostic, message: `${diagnostic.message.split('\n', 1)[0]}\n  ${cure}` });
}
