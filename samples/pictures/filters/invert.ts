import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import sharp from 'sharp';
import { Filter } from '../contracts.js';

@Plug(Filter)
@PlugDisplayName('Invert')
@PlugDescription('Makes a negative')
export default class Invert implements Filter {
  apply(png: Uint8Array): Promise<Uint8Array> {
    return sharp(png).negate({ alpha: false }).png().toBuffer();
  }
}
