import { PlugError, type Container, type PlugInfo } from 'plugwell';
import type { Domain } from 'plugwell/isolation';
import { messageOf, Refusal } from '../shared/refusal.js';
import { say } from '../shared/say.js';
import { Filter } from './contracts.js';
import { checkPng } from './formats.js';

export interface Tool extends PlugInfo {
  readonly isIsolated: boolean;
}

/** The Tools menu. A filter in the domain is used like any other, through its proxy in the container. */
export class Tools {
  constructor(
    private readonly container: Container,
    private readonly domain: Domain,
  ) {}

  /** Reads the catalog, and imports nothing. */
  list(): Tool[] {
    const isolated = this.domain.plugs(Filter).map((plug) => plug.id);
    return this.container.plugs(Filter).map((plug) => ({ ...plug, isIsolated: isolated.includes(plug.id) }));
  }

  /** Says why a filter is missing from the menu. */
  notices(): string[] {
    const listed = new Set<string | undefined>(this.list().map((tool) => tool.id));
    const diagnostics = [...this.container.diagnostics, ...this.domain.diagnostics];
    return diagnostics.filter(({ id }) => !listed.has(id)).map(({ message }) => message);
  }

  find(id: unknown): Tool {
    const tool = this.list().find((each) => each.id === id);
    if (!tool)
      throw new Refusal(404, `There is no filter ${JSON.stringify(id)}. Choose one from the Tools menu.`);
    return tool;
  }

  async apply({ id, displayName, state, file }: Tool, png: Uint8Array): Promise<Uint8Array> {
    try {
      const filter = await this.container.resolveAsync(Filter, { id });
      if (state === 'listed') say(`Imported ${file} for "${displayName}"`);
      // The filter gets a copy, as Undo needs the original.
      return await checkPng(await filter.apply(Uint8Array.from(png)));
    } catch (error) {
      const isLate = error instanceof PlugError && error.code === 'TIMEOUT';
      const fault = isLate
        ? 'took too long and was stopped. You can try it again.'
        : `failed: ${messageOf(error)}`;
      throw new Refusal(422, `"${displayName}" ${fault}\nYour picture has lost nothing.`);
    }
  }
}
