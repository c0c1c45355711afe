import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import sharp from 'sharp';
import { Filter } from '../contracts.js';

@Plug(Filter)
@PlugDisplayName('Blur')
@PlugDescription('Softens every edge')
export default class Blur implements Filter {
  apply(png: Uint8Array): Promise<Uint8Array> {
    return sharp(png).blur(4).png().toBuffer();
  }
}
