import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import sharp from 'sharp';
import { Filter } from '../contracts.js';

@Plug(Filter)
@PlugDisplayName('Sepia')
@PlugDescription('Browns it like an old print')
export default class Sepia implements Filter {
  apply(png: Uint8Array): Promise<Uint8Array> {
    return sharp(png).tint({ r: 150, g: 110, b: 65 }).png().toBuffer();
  }
}
