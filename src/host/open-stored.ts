import type { Token } from '../../decorators/contract.js';
import { isDefinition } from '../catalog/definition.js';
import { describeClass } from '../catalog/describe-class.js';
import type { FoundClass } from '../catalog/read-class.js';
import { probe } from '../catalog/foreign.js';
import { describeProvisions } from '../catalog/provision.js';
import type { Settings } from '../catalog/settings.js';
import { uniqueTokensOf } from '../catalog/stored.js';
import { TokenRegistry } from '../catalog/token-registry.js';
import { importEach } from '../loader/import-all.js';
import { openBuilt } from '../store/built-catalog.js';
import { LazyCatalog } from '../store/lazy-catalog.js';
import type { HostContext } from './context.js';
import type { FileSource } from './file-source.js';
import { isLazy } from './options.js';

/** Opens the catalog that the host passes and those that were listed. A lazy host imports only the plugs that are `configured` anew. */
export async function openStored(
  listed: Awaited<ReturnType<FileSource['list']>>,
  { options, tokens, reporter, timeout, channels, external }: HostContext,
  earlier: LazyCatalog | undefined,
  stale: ReadonlySet<string>,
  settings: Settings,
  configured: ReadonlySet<string>,
): Promise<LazyCatalog> {
  const catalog = new LazyCatalog(
    [...(options.catalog ? [openBuilt(options.catalog)] : []), ...(listed.stored ?? [])],
    {
      tokens,
      isPlanned: isLazy(options),
      settings,
      timeout,
      builder: external,
      report: (diagnostic) => reporter.report(diagnostic),
      import: async (module) => (await importEach([module], timeout, channels.import))[0]!,
    },
    earlier && {
      catalog: earlier,
      stale,
      configured,
      failed: new Set(listed.diagnostics.map((each) => each.file)),
    },
  );
  if (configured.size > 0) await catalog.reconfigured();
  if (!isLazy(options)) await catalog.load(catalog.entries);
  return catalog;
}

/** Gives the classes and symbols that the host and its imported plugs mention their stored keys, before any gets a new one. */
export async function identifyTokens(
  catalog: LazyCatalog,
  found: readonly FoundClass[],
  { options, external }: HostContext,
): Promise<void> {
  const scratch = new TokenRegistry();
  const definitions = [
    ...describeProvisions(options.provide ?? [], scratch),
    ...found.map((each) => describeClass(each, scratch, external)).filter(isDefinition),
  ];
  const tokens = new Set<Token>([
    ...(options.contracts ?? []),
    ...(options.conventions ?? []).flatMap((each) => each.contract ?? []),
    ...definitions.flatMap((each) => probe(() => uniqueTokensOf(each)) ?? []),
  ]);
  for (const token of tokens) await catalog.identify(token);
}
