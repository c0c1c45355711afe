import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { Filter } from '../contracts.js';

@Plug(Filter, { order: 1 })
@PlugDisplayName('Endless')
@PlugDescription('Never finishes, on purpose')
export default class Endless implements Filter {
  async apply(png: Uint8Array): Promise<Uint8Array> {
    // In the host's own process, this loop would freeze the editor for good.
    while (png.length > 0) png.reverse();
    return png;
  }
}
