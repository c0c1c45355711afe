import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import sharp from 'sharp';
import { Filter } from '../contracts.js';

@Plug(Filter)
@PlugDisplayName('Mirror')
@PlugDescription('Swaps left and right')
export default class Mirror implements Filter {
  apply(png: Uint8Array): Promise<Uint8Array> {
    return sharp(png).flop().png().toBuffer();
  }
}
