import { Variant } from 'sealed-kinds';
import { Channel } from '../channel';
import { FileConfig } from './file-config';
import { FileNotifier } from './file-notifier';

@Variant(Channel, { concrete: FileNotifier, config: FileConfig })
export class FileChannel extends Channel {
  readonly type = 'file';
  readonly config!: FileConfig;
}
