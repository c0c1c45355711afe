import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import sharp from 'sharp';
import { Filter } from '../contracts.js';

@Plug(Filter)
@PlugDisplayName('Vivid')
@PlugDescription('Deepens the colours')
export default class Vivid implements Filter {
  apply(png: Uint8Array): Promise<Uint8Array> {
    return sharp(png).modulate({ saturation: 1.3 }).png().toBuffer();
  }
}
