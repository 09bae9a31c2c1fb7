import { seal } from 'sealed-kinds';
import { Channel } from './channel';
import { ConsoleChannel } from './console-channel';
import { FileChannel } from './file-channel';
import { HttpChannel } from './http-channel';

export const Channels = seal(Channel, { console: ConsoleChannel, file: FileChannel, http: HttpChannel });
