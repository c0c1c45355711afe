import type { Token } from '../../decorators/contract.js';
import type { FoundClass } from '../catalog/describe-class.js';
import { describeFound, isEntry } from '../catalog/describe-found.js';
import { TokenRegistry } from '../catalog/token-registry.js';
import { describeProvisions } from '../catalog/provision.js';
import { uniqueTokensOf } from '../catalog/stored.js';
import type { Runtime } from '../container/runtime.js';
import { isLazy, type DiscoverOptions } from './options.js';
import { importEach } from '../loader/import-all.js';
import type { StoredSource } from '../store/stored-source.js';
import { LazyCatalog, type Earlier } from '../store/lazy-catalog.js';
import { openBuilt } from '../store/built-catalog.js';

/** The host's stored catalogs: the one that it passes, and those that the platform found. Unless lazy, all imported. */
export async function openStock(
  found: readonly StoredSource[],
  options: DiscoverOptions,
  runtime: Runtime,
  earlier?: Earlier,
): Promise<LazyCatalog> {
  const { linker, reporter, timeout, channels } = runtime;
  const stock = new LazyCatalog(
    [...(options.catalog ? [openBuilt(options.catalog)] : []), ...found],
    {
      linker,
      isLazy: isLazy(options),
      settings: options.settings ?? {},
      peer: options.adapter,
      report: (diagnostic) => reporter.report(diagnostic),
      import: async (module) => (await importEach([module], timeout, channels.import))[0]!,
    },
    earlier,
  );
  if (!isLazy(options)) await stock.load(stock.entries);
  return stock;
}

/** Gives the classes and symbols that the host and its imported plugs mention their stored keys, before any gets a new one. */
export async function identifyMentions(
  stock: LazyCatalog,
  found: readonly FoundClass[],
  options: DiscoverOptions,
): Promise<void> {
  const scratch = new TokenRegistry();
  const entries = [
    ...describeProvisions(options.provide ?? [], scratch),
    ...found.map((each) => describeFound(each, scratch, options.adapter)).filter(isEntry),
  ];
  const tokens = new Set<Token>([
    ...(options.contracts ?? []),
    ...(options.conventions ?? []).map((each) => each.contract),
    ...entries.flatMap((each) => uniqueTokensOf(scratch.recipes.get(each)!)),
  ]);
  for (const token of tokens) await stock.identify(token);
}
