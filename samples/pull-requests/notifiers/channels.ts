import { seal } from 'sealed-kinds';
import { Channel } from './channel';
import { ConsoleChannel } from './console/console-channel';
import { FileChannel } from './file/file-channel';
import { HttpChannel } from './http/http-channel';

export const Channels = seal(Channel, { console: ConsoleChannel, file: FileChannel, http: HttpChannel });
